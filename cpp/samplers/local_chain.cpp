// An ERGM whose terms count only nodes by block and degree, and edges by pair of blocks. An edge
// then multiplies the weight by `pair` for its ends' blocks, and by `rise` for each end's block and
// degree. The last `rise` of a block serves for all higher degrees.
//
// It removes a uniform edge, or adds a uniform dyad of some pair of blocks if that is absent. Pairs
// are picked about as often as the starting network has edges in them, so that a small, dense block
// is renewed as fast as the rest.
#include "samplers/network_chain.hpp"
#include "statistics/statistic.hpp"

namespace ccm {
namespace {

// A chain that is not `kMasked` has no mask and no least degrees, and is spared their tests.
template <bool kMasked>
class LocalChain final : public NetworkChain {
 public:
  LocalChain(const Model& model, const Spec& spec, const EdgeList& start, Rng rng)
      : space_(model.space),
        statistics_(model.statistics, space_),
        rise_(spec.real_array("rise")),
        blocks_(spec.integer("blocks")),
        width_(std::ssize(rise_) / blocks_),
        least_(spec.integer("least")),
        most_(spec.integer("most")),
        edges_(start),
        rng_(rng) {
    const auto degree = degrees_of(start, space_.nodes);
    const Values block = spec.array("block");
    for (Node v = 0; v < space_.nodes; ++v)
      nodes_.push_back({degree[v], static_cast<Node>(block[v])});
    deal_tickets(spec.real_array("pair"));
    present_.reset(dyad_keys(space_.nodes), space_.nodes + start.size());
    for (const Edge edge : start) present_.insert(dyad_key(edge, space_.nodes));
  }

  [[gnu::flatten]] Count advance(Count steps, Job& job) override {
    job.check();
    if (tickets_.empty()) return 0;
    if (lifted_) return persist(steps);
    const Count accepted = toss_steps(
        steps, rng_, [&](bool removing, Rng& rng) { return removing ? remove(rng) : add(rng); });
    // The first steps settle, once and for all, which kind of chain this is.
    if (trial_ < kTrial) {
      trial_ += steps;
      trial_accepted_ += accepted;
      lifted_ = trial_ >= kTrial && trial_accepted_ > 0.55 * trial_;
    }
    return accepted;
  }

  std::vector<Count> counts(Job& job) const override {
    return statistics_.count({edges_, space_.nodes, job});
  }
  EdgeList edges() const override { return edges_; }

 private:
  struct State {
    Node degree, block;
  };

  struct Ticket {
    Node first, second;
  };

  static constexpr Count kTrial = 20000;

  void deal_tickets(std::span<const double> pair) {
    members_.resize(blocks_);
    for (Node v = 0; v < space_.nodes; ++v) members_[nodes_[v].block].push_back(v);
    std::vector<double> ends(pair.size());
    for (const auto [u, v] : edges_) {
      ++ends[nodes_[u].block * blocks_ + nodes_[v].block];
      ++ends[nodes_[v].block * blocks_ + nodes_[u].block];
    }
    // First, the dyads for each ticket. Within a block, a dyad is drawn either way round.
    pair_.resize(pair.size());
    for (Node s = 0; s < blocks_; ++s) {
      for (Node t = 0; t <= s; ++t) {
        const double draws =
            1.0 * std::ssize(members_[s]) * std::ssize(members_[t]) / (1 + (s == t));
        if (draws < 1 ||
            (space_.two_mode && space_.mode(members_[s][0]) == space_.mode(members_[t][0])))
          continue;
        const double edges = ends[s * blocks_ + t] / (1 + (s == t));
        const double share = (edges + 20 * draws / space_.dyads()) / (std::ssize(edges_) + 20);
        const Count tickets = 1 + static_cast<Count>(256 * share);
        tickets_.insert(tickets_.end(), tickets, {s, t});
        pair_[s * blocks_ + t] = pair_[t * blocks_ + s] = draws / tickets;
      }
    }
    for (std::size_t k = 0; k < pair.size(); ++k) pair_[k] *= pair[k] * std::ssize(tickets_);
  }

  // Keeps adding, or removing, until a proposal fails: a lifted chain. The law
  // is the same, and where most proposals succeed the number of edges moves faster.
  Count persist(Count steps) {
    Rng rng = rng_;
    Count accepted = 0;
    for (; steps > 0; --steps) {
      const bool moved = removing_ ? remove(rng) : add(rng);
      accepted += moved;
      removing_ ^= !moved;
    }
    rng_ = rng;
    return accepted;
  }

  // The weight with the edge over that without it, over the chance of proposing to add it.
  double odds(Edge edge, Node present) const {
    const State u = nodes_[edge.u], v = nodes_[edge.v];
    const auto rise = [&](State end) {
      return rise_[end.block * width_ + std::min<Count>(end.degree - present, width_ - 1)];
    };
    return rise(u) * rise(v) * pair_[u.block * blocks_ + v.block];
  }

  bool add(Rng& rng) {
    const auto [s, t] = rng.pick(tickets_);
    const auto [i, j] = rng.pair_below(members_[s].size(), members_[t].size());
    const Edge edge{members_[s][i], members_[t][j]};
    if (edge.u == edge.v) return false;
    const Count size = std::ssize(edges_);
    if (rng.uniform() * (size + 1) >= odds(edge, 0) || size >= most_) return false;
    if (!space_.has_room(edge.u, nodes_[edge.u].degree)) return false;
    if (!space_.has_room(edge.v, nodes_[edge.v].degree)) return false;
    if (kMasked && !space_.mask.allows(edge)) return false;
    if (!present_.insert(dyad_key(edge, space_.nodes))) return false;
    edges_.push_back(edge);
    ++nodes_[edge.u].degree, ++nodes_[edge.v].degree;
    return true;
  }

  bool can_remove(Edge edge) const {
    return space_.mask.allows(edge) && space_.can_lose(edge.u, nodes_[edge.u].degree) &&
           space_.can_lose(edge.v, nodes_[edge.v].degree);
  }

  bool remove(Rng& rng) {
    const Count size = std::ssize(edges_);
    if (size <= least_) return false;
    Edge& slot = edges_[rng.below(size)];
    const Edge edge = slot;
    if (rng.uniform() * odds(edge, 1) >= size || (kMasked && !can_remove(edge))) return false;
    present_.erase(dyad_key(edge, space_.nodes));
    slot = edges_.back();
    edges_.pop_back();
    --nodes_[edge.u].degree, --nodes_[edge.v].degree;
    return true;
  }

  const Space& space_;
  Statistics statistics_;
  std::span<const double> rise_;
  const Count blocks_, width_, least_, most_;
  EdgeList edges_;
  IndexSet present_;
  std::vector<State> nodes_;
  std::vector<std::vector<Node>> members_;
  std::vector<Ticket> tickets_;
  std::vector<double> pair_;
  Rng rng_;
  Count trial_ = 0, trial_accepted_ = 0;
  bool lifted_ = false, removing_ = false;
};

}  // namespace

std::unique_ptr<NetworkChain> local_chain(const Model& model, const Spec& spec,
                                          const EdgeList& start, Rng rng) {
  if (model.space.mask.allows_all() && model.space.least.empty()) {
    return std::make_unique<LocalChain<false>>(model, spec, start, rng);
  }
  return std::make_unique<LocalChain<true>>(model, spec, start, rng);
}

}  // namespace ccm
