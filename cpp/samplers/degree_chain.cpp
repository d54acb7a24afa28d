// The proposal of proposals/add_or_remove.hpp and the ratio of ratios/degrees.cpp in one loop, with
// no call and no division. The counts are one mode's degree distribution and then its edges, and
// at most half the dyads can be edges. Row k of `rise` has, for each number of nodes of degree k,
// the factor by which one more multiplies the target.
#include "ratios/class_ratio.hpp"
#include "samplers/network_chain.hpp"

namespace ccm {
namespace {

class DegreeChain final : public NetworkChain {
 public:
  DegreeChain(const Model& model, const Spec& ratio, const EdgeList& start, Rng rng)
      : space_(model.space),
        rise_(ratio.real_array("rise")),
        edges_(start),
        degree_(degrees_of(start, space_.nodes)),
        tally_(rise_.size() / space_.nodes),
        rng_(rng) {
    present_.reset(dyad_keys(space_.nodes), space_.nodes + start.size());
    for (const Edge edge : start) present_.insert(dyad_key(edge, space_.nodes));
    for (const Node degree : degree_) ++tally_[degree];
  }

  [[gnu::flatten]] Count advance(Count steps, Job& job) override {
    job.check();
    return toss_steps(steps, rng_, [&](bool removing, Rng& rng) {
      return removing ? step<true>(rng) : step<false>(rng);
    });
  }

  std::vector<Count> counts(Job&) const override {
    std::vector<Count> counts(tally_.begin(), tally_.end());
    counts.push_back(std::ssize(edges_));
    return counts;
  }
  EdgeList edges() const override { return edges_; }

 private:
  template <bool kRemoving>
  bool step(Rng& rng) {
    const Node nodes = space_.nodes;
    const Count others = std::ssize(edges_) - kRemoving;
    if (others < 0) return false;
    const Count slot = kRemoving ? rng.below(others + 1) : 0;
    Edge edge = kRemoving ? edges_[slot] : space_.random_dyad(rng);
    while (!kRemoving && present_.contains(dyad_key(edge, nodes))) edge = space_.random_dyad(rng);
    if (!space_.mask.allows(edge)) return false;
    const Node x = degree_[edge.u] - kRemoving, y = degree_[edge.v] - kRemoving;
    if (!kRemoving && std::max(x, y) >= space_.limit[0]) return false;

    // The nodes of each of the four degrees, before u and then v is counted among them.
    Node* const tally = tally_.data();
    const auto rest = [&](Node k) {
      return tally[k] - (k == x + kRemoving) - (k == y + kRemoving);
    };
    const Node same = x == y, a = rest(x), b = rest(y) + same, c = rest(x + 1),
               d = rest(y + 1) + same;
    const auto rise = [&](Count degree, Node count) { return rise_[degree * nodes + count]; };

    // Both sides are multiplied by the stubs without the edge, and divided by the edges with it.
    const double stubs = std::max(2.0 * others, 1.0), pairs = (a + 1.0) * (b + 1) * stubs;
    const double joined = static_cast<double>(Count{x} * (a + 1 + same)) * (Count{y} * (b + 1));
    const double removals =
        static_cast<double>(Count{x + 1} * (c + 1 + same)) * (Count{y + 1} * (d + 1));
    const double with =
        rise(x + 1, c) * rise(y + 1, d) * removals * stubs * (pairs_among(nodes) - others);
    const double without = rise(x, a) * rise(y, b) * std::max(pairs - joined, kLeastOpen * pairs) *
                           (2.0 * (others + 1) * (others + 1));
    if (rng.uniform() * (kRemoving ? with : without) >= (kRemoving ? without : with)) return false;

    --tally[x + kRemoving], --tally[y + kRemoving];
    ++tally[degree_[edge.u] = x + !kRemoving], ++tally[degree_[edge.v] = y + !kRemoving];
    if (kRemoving) {
      present_.erase(dyad_key(edge, nodes));
      edges_[slot] = edges_.back();
      edges_.pop_back();
    } else {
      present_.insert(dyad_key(edge, nodes));
      edges_.push_back(edge);
    }
    return true;
  }

  const Space& space_;
  std::span<const double> rise_;
  EdgeList edges_;
  IndexSet present_;
  std::vector<Node> degree_, tally_;
  Rng rng_;
};

}  // namespace

std::unique_ptr<NetworkChain> degree_chain(const Model& model, const Spec& ratio,
                                           const EdgeList& start, Rng rng) {
  return std::make_unique<DegreeChain>(model, ratio, start, rng);
}

}  // namespace ccm
