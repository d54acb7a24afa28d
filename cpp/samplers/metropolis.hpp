// The Metropolis-Hastings step on networks, which every chain on networks shares.
#pragma once

#include "proposals/proposal.hpp"
#include "statistics/statistic.hpp"

namespace ccm {

struct Walker {
  // A Weight has ratio(graph, move, counts), the weight after the move over that before it, and
  // accept(move, counts), called just before the move is made. Returns whether it was.
  template <class Weight>
  bool step(Proposal& proposal, const Statistics& statistics, Weight& weight, Rng& rng, Job& job) {
    job.tick();
    if (!proposal.propose(graph, rng, move)) return false;
    statistics.change(graph, move, counts, job);
    const double chance = move.hastings * weight.ratio(graph, move, counts);
    if (!(rng.uniform() < chance)) {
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
