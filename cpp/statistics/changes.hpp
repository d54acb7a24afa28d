// Change statistics: what each of some dyads adds to the counts, given the rest of a network.
#pragma once

#include "statistics/statistic.hpp"

namespace ccm {

struct Changes {
  std::vector<Count> rows;   // The distinct changes, one after another.
  std::vector<Count> index;  // The row of each dyad.
};

Changes change_statistics(const Model& model, const EdgeList& edges, const EdgeList& dyads,
                          Job& job);

}  // namespace ccm
