// Two members of a pool change places. Switches never move a degree from one node to another, and
// this does. It is symmetric.
#pragma once

#include "proposals/proposal.hpp"

namespace ccm {

class Exchange final : public Proposal {
 public:
  Exchange(Values pool, const std::vector<std::vector<Node>>& members)
      : pool_(pool), members_(members) {}

  bool propose(const Graph& graph, Rng& rng, Move& move) override {
    const Node u = rng.below(graph.nodes()), v = rng.pick(members_[pool_[u]]);
    move = Move::exchange(u, v);
    return u != v;
  }

 private:
  Values pool_;
  const std::vector<std::vector<Node>>& members_;
};

}  // namespace ccm
