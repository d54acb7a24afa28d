// The Metropolis-Hastings step on networks, which every chain on networks shares.
#pragma once

#include <cmath>

#include "proposals/proposal.hpp"
#include "statistics/statistic.hpp"

namespace ccm {

// With probability factor * exp(log). Since 1 + x <= exp(x) <= 1 / (1 - x), most answers need no
// exp.
inline bool accepts(double factor, double log, Rng& rng) {
  const double u = rng.uniform();
  if (u < factor * (1 + log)) return true;
  return u * (1 - log) < factor && u < factor * std::exp(log);
}

struct Walker {
  // A Weight has ratio(graph, move, counts), the weight after the move over that before it, and
  // accept(move, counts), called just before the move is made. Returns whether it was.
  template <class Moves, class Weight>
  bool step(Moves& proposal, const Statistics& statistics, Weight& weight, Rng& rng, Job& job) {
    job.tick();
    if (!proposal.propose(graph, rng, move)) return false;
    statistics.change(graph, move, counts, job);
    const Ratio ratio = weight.ratio(graph, move, counts);
    if (!accepts(move.hastings * ratio.factor, ratio.log, rng)) {
      counts.drop();
      return false;
    }
    weight.accept(move, counts);
    counts.keep();
    graph.apply(move);
    proposal.accept(graph, move);
    return true;
  }

  Graph graph;
  Counts counts;
  Move move{};
};

}  // namespace ccm
