// An ERGM with any terms. A network's weight is that of the model's targets alone, and its number
// of edges stays from `least` to `most`.
#include "proposals/informed.hpp"
#include "proposals/switch.hpp"
#include "samplers/metropolis.hpp"
#include "samplers/network_chain.hpp"
#include "targets/target.hpp"

namespace ccm {
namespace {

struct ErgmWeight {
  Ratio ratio(const Graph& graph, const Move& move, const Counts& counts) {
    const bool leaves = (move.kind == Move::kAdd && graph.size() >= most) ||
                        (move.kind == Move::kRemove && graph.size() <= least);
    return leaves ? Ratio{0, 0} : Ratio{1, targets.log_ratio(counts)};
  }
  void accept(const Move&, const Counts& counts) { targets.accept(counts); }

  Targets targets;
  Count least, most;
};

template <class Moves>
class ErgmChain final : public NetworkChain {
 public:
  ErgmChain(const Model& model, const Spec& spec, const EdgeList& start, Rng rng, Job& job)
      : statistics_(model.statistics, model.space),
        weight_{{model.targets, model.space}, spec.integer("least"), spec.integer("most")},
        walker_(model.space),
        rng_(rng) {
    const bool with_neighbours = !model.space.fixed.empty() || spec.real("closing") > 0;
    walker_.start(start, statistics_, with_neighbours, job);
    weight_.targets.reset(walker_.counts.now());
    proposal_ = std::make_unique<Moves>(walker_.graph, model.space, spec);
  }

  [[gnu::flatten]] Count advance(Count steps, Job& job) override {
    return walker_.run(steps, *proposal_, statistics_, weight_, rng_, job);
  }

  std::vector<Count> counts(Job&) const override {
    return {walker_.counts.now().begin(), walker_.counts.now().end()};
  }
  EdgeList edges() const override { return proposal_->edges(walker_.graph); }

 private:
  Statistics statistics_;
  ErgmWeight weight_;
  Walker walker_;
  std::unique_ptr<Moves> proposal_;
  Rng rng_;
};

}  // namespace

std::unique_ptr<NetworkChain> ergm_chain(const Model& model, const Spec& spec,
                                         const EdgeList& start, Rng rng, Job& job) {
  if (model.space.fixed.empty()) {
    return std::make_unique<ErgmChain<Informed>>(model, spec, start, rng, job);
  }
  return std::make_unique<ErgmChain<Switch>>(model, spec, start, rng, job);
}

}  // namespace ccm
