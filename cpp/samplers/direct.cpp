#include "samplers/direct.hpp"

namespace ccm {

ClassSampler::ClassSampler(const Model& model, bool complete, Effort effort)
    : mask_(model.space.mask),
      nodes_(model.space.nodes),
      effort_(effort),
      complete_(complete),
      statistics_(model.statistics, model.space),
      recorded_(model.recorded, model.space),
      filler_(Registry<Filler>::make(model.filler, model.space)),
      watched_(statistics_, model.space) {}

// A filler's network, with no edge that the mask rules out. Fillers know nothing of the mask, so
// their draws are rejected until one fits; failing that, the watched chain starts from what fits.
Fill ClassSampler::fill(Values goal, Rng& rng, Job& job, EdgeList& edges) {
  const auto is_ruled_out = [&](Edge edge) { return !mask_.allows(edge); };
  for (Count tries = 1;; ++tries) {
    const Fill how = filler_->fill(goal, effort_, rng, job, edges);
    if (mask_.allows_all() || std::ranges::none_of(edges, is_ruled_out)) return how;
    const bool can_mend = filler_->frees_edges();
    if ((can_mend && !effort_.exact) || tries >= rejection_tries(std::ssize(edges))) {
      std::erase_if(edges, is_ruled_out);
      return can_mend ? Fill::kWatched : Fill::kUnreached;
    }
  }
}

// Counts afresh from the edges, so that no result rests on a filler's or a chain's own accounts.
bool ClassSampler::is_in_class(Values goal, Draw& draw, Job& job) const {
  const Snapshot network(draw.edges, nodes_, job);
  draw.counts = statistics_.count(network);
  if (!std::ranges::equal(draw.counts, goal)) return false;
  draw.recorded = recorded_.count(network);
  return true;
}

Draw ClassSampler::draw(Values goal, Rng rng, Job& job) {
  Draw draw;
  // A uniform draw from the filler's wider class that lands in this one is uniform on it.
  for (Count tries = 1;; ++tries) {
    draw.fill = fill(goal, rng, job, draw.edges);
    if (draw.fill == Fill::kUnreached) break;
    if (draw.fill == Fill::kWatched || !(complete_ || effort_.exact)) break;
    if (is_in_class(goal, draw, job)) return draw;
    if (complete_) throw std::logic_error("a filler missed its class");
    if (draw.fill != Fill::kExact || tries >= rejection_tries(nodes_ + std::ssize(draw.edges))) {
      break;
    }
  }
  if (draw.fill == Fill::kUnreached || !watched_.run(goal, *filler_, effort_, rng, job, draw)) {
    return {{}, {goal.begin(), goal.end()}, std::vector<Count>(recorded_.size()), Fill::kUnreached};
  }
  draw.fill = Fill::kWatched;
  if (!is_in_class(goal, draw, job)) {
    throw std::domain_error(
        "a statistic gave two values for one network; a statistic written in Python must depend on "
        "the network alone");
  }
  return draw;
}

}  // namespace ccm
