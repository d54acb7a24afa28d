#include "proposals/add_or_remove.hpp"
#include "proposals/switch.hpp"
#include "ratios/class_ratio.hpp"
#include "samplers/metropolis.hpp"
#include "samplers/network_chain.hpp"
#include "targets/target.hpp"

namespace ccm {
namespace {

struct Weight {
  Ratio ratio(const Graph& graph, const Move& move, const Counts& counts) {
    const double log_ratio = targets.log_ratio(counts);
    if (log_ratio == kImpossible) return {0, 0};
    const Ratio ratio = sizes->ratio(graph, move, counts);
    return {ratio.factor, ratio.log + log_ratio};
  }
  void accept(const Move& move, const Counts& counts) {
    targets.accept(counts);
    sizes->accept(move);
  }

  Targets targets;
  std::unique_ptr<ClassRatio> sizes;
};

template <class Moves>
class GeneralChain final : public NetworkChain {
 public:
  GeneralChain(const Model& model, const Spec& ratio, const EdgeList& start, Rng rng, Job& job)
      : statistics_(model.statistics, model.space),
        weight_{{model.targets, model.space}, Registry<ClassRatio>::make(ratio, model.space)},
        walker_(model.space),
        rng_(rng) {
    const Space& space = model.space;
    Graph& graph = walker_.graph;
    walker_.start(start, statistics_, !space.fixed.empty(), job);
    weight_.targets.reset(walker_.counts.now());
    weight_.sizes->reset(graph, walker_.counts.now());
    proposal_ = std::make_unique<Moves>(graph, space);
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
  Weight weight_;
  Walker walker_;
  std::unique_ptr<Moves> proposal_;
  Rng rng_;
};

}  // namespace

std::unique_ptr<NetworkChain> general_chain(const Model& model, const Spec& ratio,
                                            const EdgeList& start, Rng rng, Job& job) {
  if (model.space.fixed.empty()) {
    return std::make_unique<GeneralChain<AddOrRemove>>(model, ratio, start, rng, job);
  }
  return std::make_unique<GeneralChain<Switch>>(model, ratio, start, rng, job);
}

}  // namespace ccm
