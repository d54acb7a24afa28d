#include "samplers/network_chain.hpp"

#include "proposals/add_or_remove.hpp"
#include "proposals/switch.hpp"

namespace ccm {

NetworkChain::NetworkChain(const Model& model, const Spec& ratio, const EdgeList& start, Rng rng,
                           Job& job)
    : statistics_(model.statistics, model.space),
      recorded_(model.recorded, model.space),
      weight_{{model.targets, model.space}, Registry<ClassRatio>::make(ratio, model.space)},
      rng_(rng) {
  const Space& space = model.space;
  const bool switching = !space.fixed.empty();
  Graph& graph = walker_.graph;
  graph.assign(space.nodes, start, switching || statistics_.needs_neighbours(), job);
  walker_.counts.assign(statistics_.count({start, space.nodes, job}));
  weight_.targets.reset(walker_.counts.now());
  weight_.sizes->reset(graph, walker_.counts.now());
  if (switching) {
    proposal_ = std::make_unique<Switch>(graph, space);
  } else {
    proposal_ = std::make_unique<AddOrRemove>(space, graph);
  }
}

void NetworkChain::advance(Count steps, Job& job) {
  while (steps > 0) {
    const Count slice = std::min<Count>(steps, 1 << 16);
    for (Count i = 0; i < slice; ++i) {
      accepted_ += walker_.step(*proposal_, statistics_, weight_, rng_, job);
    }
    job.advance(slice);
    steps -= slice;
  }
}

Draw NetworkChain::draw(bool with_edges, Job& job) const {
  Draw draw;
  draw.counts.assign(walker_.counts.now().begin(), walker_.counts.now().end());
  if (with_edges || recorded_.size() > 0) draw.edges = proposal_->edges(walker_.graph);
  if (recorded_.size() > 0) {
    draw.recorded = recorded_.count({draw.edges, walker_.graph.nodes(), job});
  }
  if (!with_edges) draw.edges = EdgeList{};
  return draw;
}

}  // namespace ccm
