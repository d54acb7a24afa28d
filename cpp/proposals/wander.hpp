// Moves for the watched chain where degrees are free. All but the toggle keep the number of edges
// in every cell. An edge is picked as a uniform node and a uniform neighbour, which needs no list.
#pragma once

#include "classes/cells.hpp"
#include "proposals/proposal.hpp"

namespace ccm {

class Wander final : public Proposal {
 public:
  Wander(const Space& space, const Cells& cells, bool closing)
      : space_(space), cells_(cells), closing_(closing) {}

  bool propose(const Graph& graph, Rng& rng, Move& move) override {
    if (space_.dyads() == 0) return false;
    const int kind = rng.below(10);
    if (kind == 0) return add(graph, rng, move);
    if (kind == 1) return toggle(graph, rng, move);
    const Node u = rng.below(graph.nodes());
    if (graph.degree(u) == 0) return false;
    const Edge edge{u, rng.pick(graph.neighbours(u))};
    if (kind == 2) {
      move = Move::remove(edge, 1 / (pick_rate(graph, edge, 0) * dyads_a_node()));
      return true;
    }
    if (kind <= 4) return relocate(graph, edge, rng, move);
    if (kind <= 7) return pivot(graph, edge, rng, move);
    const Node c = rng.pick(cells_.peers_of(u));
    if (graph.degree(c) == 0) return false;
    move = Move::switching(edge, {c, rng.pick(graph.neighbours(c))});
    return can_switch(graph, move);
  }

 private:
  double dyads_a_node() const { return static_cast<double>(space_.dyads()) / space_.nodes; }

  // The chance of picking an edge, times the number of nodes, were its ends' degrees `more`.
  static double pick_rate(const Graph& graph, Edge edge, Node more) {
    return 1.0 / (graph.degree(edge.u) + more) + 1.0 / (graph.degree(edge.v) + more);
  }

  bool add(const Graph& graph, Rng& rng, Move& move) const {
    const Edge edge = space_.random_dyad(rng);
    move = Move::add(edge, pick_rate(graph, edge, 1) * dyads_a_node());
    return !graph.has(edge);
  }

  // Toggles a uniform dyad, or the ends of a two-path. Both are symmetric.
  bool toggle(const Graph& graph, Rng& rng, Move& move) const {
    Edge edge = space_.random_dyad(rng);
    if (closing_ && rng.coin()) {
      const auto& around = graph.neighbours(rng.below(graph.nodes()));
      if (around.empty()) return false;
      edge = {rng.pick(around), rng.pick(around)};
      if (edge.u == edge.v) return false;
    }
    move = graph.has(edge) ? Move::remove(edge, 1) : Move::add(edge, 1);
    return true;
  }

  // Moves the edge to a uniform dyad of its cell.
  bool relocate(const Graph& graph, Edge from, Rng& rng, Move& move) const {
    const Count cell = cells_.cell_of(from);
    const Edge to = cells_.dyad(cell, rng.below(cells_.capacity(cell)));
    if (graph.has(to)) return false;
    double reverse = 0;
    for (const Node node : {to.u, to.v}) {
      const Node others = graph.degree(node) - (node == from.u || node == from.v);
      reverse += 1.0 / (others + 1);
    }
    move = Move::relocate(from, to, reverse / pick_rate(graph, from, 0));
    return true;
  }

  // Swings the end v to a peer w: a uniform one, or one at the end of a two-path from u.
  bool pivot(const Graph& graph, Edge from, Rng& rng, Move& move) const {
    const Node u = from.u, v = from.v;
    const auto& peers = cells_.peers_of(v);
    Node w;
    if (closing_ && rng.coin()) {
      const Node middle = rng.pick(graph.neighbours(u));
      w = rng.pick(graph.neighbours(middle));
      if (middle == v || &cells_.peers_of(w) != &peers) return false;
    } else {
      w = rng.pick(peers);
    }
    if (w == u || graph.has({u, w})) return false;
    const auto chance = [&](Node end) {
      double paths = 0;
      graph.for_each_common_neighbour({u, end}, [&](Node middle) {
        if (middle != v) paths += 1.0 / graph.degree(middle);
      });
      return 1.0 / std::ssize(peers) + paths / graph.degree(u);
    };
    move = Move::relocate(from, {u, w}, closing_ ? chance(v) / chance(w) : 1);
    return true;
  }

  const Space& space_;
  const Cells& cells_;
  const bool closing_;
};

}  // namespace ccm
