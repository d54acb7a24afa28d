// An ERGM whose terms count only nodes by block and degree, and edges by pair of blocks. An edge
// then multiplies the weight by `pair` for its ends' blocks, and by `rise` for each end's block and
// degree. The last `rise` of a block serves for all higher degrees.
//
// With equal chances it removes a uniform edge, or adds a uniform dyad if that is absent.
#include "samplers/network_chain.hpp"
#include "statistics/statistic.hpp"

namespace ccm {
namespace {

class LocalChain final : public NetworkChain {
 public:
  LocalChain(const Model& model, const Spec& spec, const EdgeList& start, Rng rng)
      : space_(model.space),
        statistics_(model.statistics, space_),
        rise_(spec.real_array("rise")),
        pair_(spec.real_array("pair")),
        blocks_(spec.integer("blocks")),
        width_(std::ssize(rise_) / blocks_),
        least_(spec.integer("least")),
        most_(spec.integer("most")),
        dyads_(static_cast<double>(space_.dyads())),
        edges_(start),
        rng_(rng) {
    const auto degree = degrees_of(start, space_.nodes);
    const Values block = spec.array("block");
    for (Node v = 0; v < space_.nodes; ++v)
      nodes_.push_back({degree[v], static_cast<Node>(block[v])});
    present_.reset(dyad_keys(space_.nodes), space_.nodes + start.size());
    for (const Edge edge : start) present_.insert(dyad_key(edge, space_.nodes));
  }

  [[gnu::flatten]] Count advance(Count steps, Job& job) override {
    job.check();
    return dyads_ == 0 ? 0 : toss_steps(steps, rng_, [&](bool removing, Rng& rng) {
      return removing ? remove(rng) : add(rng);
    });
  }

  std::vector<Count> counts(Job& job) const override {
    return statistics_.count({edges_, space_.nodes, job});
  }
  EdgeList edges() const override { return edges_; }

 private:
  struct State {
    Node degree, block;
  };

  // The weight with the edge over that without it, times the number of dyads.
  double odds(Edge edge, Node present) const {
    const State u = nodes_[edge.u], v = nodes_[edge.v];
    const auto rise = [&](State end) {
      return rise_[end.block * width_ + std::min<Count>(end.degree - present, width_ - 1)];
    };
    return rise(u) * rise(v) * pair_[u.block * blocks_ + v.block] * dyads_;
  }

  bool add(Rng& rng) {
    const Edge edge = space_.random_dyad(rng);
    const Count size = std::ssize(edges_);
    if (rng.uniform() * (size + 1) >= odds(edge, 0) || size >= most_) return false;
    if (!space_.has_room(edge.u, nodes_[edge.u].degree)) return false;
    if (!space_.has_room(edge.v, nodes_[edge.v].degree)) return false;
    if (!present_.insert(dyad_key(edge, space_.nodes))) return false;
    edges_.push_back(edge);
    ++nodes_[edge.u].degree, ++nodes_[edge.v].degree;
    return true;
  }

  bool remove(Rng& rng) {
    const Count size = std::ssize(edges_);
    if (size <= least_) return false;
    Edge& slot = edges_[rng.below(size)];
    const Edge edge = slot;
    if (rng.uniform() * odds(edge, 1) >= size) return false;
    present_.erase(dyad_key(edge, space_.nodes));
    slot = edges_.back();
    edges_.pop_back();
    --nodes_[edge.u].degree, --nodes_[edge.v].degree;
    return true;
  }

  const Space& space_;
  Statistics statistics_;
  std::span<const double> rise_, pair_;
  const Count blocks_, width_, least_, most_;
  const double dyads_;
  EdgeList edges_;
  IndexSet present_;
  std::vector<State> nodes_;
  Rng rng_;
};

}  // namespace

std::unique_ptr<NetworkChain> local_chain(const Model& model, const Spec& spec,
                                          const EdgeList& start, Rng rng) {
  return std::make_unique<LocalChain>(model, spec, start, rng);
}

}  // namespace ccm
