// A proposal suggests a move and gives its Hastings ratio.
#pragma once

#include "core/graph.hpp"
#include "core/space.hpp"

namespace ccm {

class Proposal {
 public:
  virtual ~Proposal() = default;

  // Returns false if it has no move, which still counts as a step. It may propose one that the
  // space does not permit: the step refuses those.
  virtual bool propose(const Graph& graph, Rng& rng, Move& move) = 0;

  // The move last proposed has been applied to the graph.
  virtual void accept(const Graph&, const Move&) {}

  // The graph's edges, which a proposal may have listed already.
  virtual EdgeList edges(const Graph& graph) const { return graph.edges(); }
};

// Whether a switch is on four distinct nodes and doubles no edge.
inline bool can_switch(const Graph& graph, const Move& move) {
  const auto [a, d] = move.added[0];
  const auto [c, b] = move.added[1];
  // If a is c or b is d, an added edge is a removed one, which the graph has.
  return a != d && c != b && !graph.has({a, d}) && !graph.has({c, b});
}

}  // namespace ccm
