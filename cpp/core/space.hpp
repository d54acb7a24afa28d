// The networks that a model ranges over.
#pragma once

#include <algorithm>
#include <functional>

#include "core/rng.hpp"
#include "core/types.hpp"

namespace ccm {

struct Space {
  Node nodes = 0;
  bool two_mode = false;
  Node first_mode = 0;      // With two modes, the nodes below this are in the first.
  std::vector<Node> limit;  // The largest degree of each node.
  std::vector<Node> fixed;  // The degree of each node; empty where degrees are free.

  int mode(Node node) const { return two_mode && node >= first_mode; }

  Count dyads() const {
    return two_mode ? Count{first_mode} * (nodes - first_mode) : pairs_among(nodes);
  }

  bool has_room(Node node, Node degree) const { return degree < limit[node]; }

  bool admits(const std::vector<Node>& degree) const {
    return std::ranges::equal(degree, limit, std::less_equal{});
  }

  // Drops the edges that would take a node past its limit.
  void trim(EdgeList& edges) const {
    std::vector<Node> degree(nodes);
    std::erase_if(edges, [&](Edge edge) {
      if (!has_room(edge.u, degree[edge.u]) || !has_room(edge.v, degree[edge.v])) return true;
      ++degree[edge.u], ++degree[edge.v];
      return false;
    });
  }

  // How many nodes this one could be joined to, were there no limit.
  Node partners(Node node) const {
    return !two_mode ? nodes - 1 : mode(node) ? first_mode : nodes - first_mode;
  }

  // There is at least one dyad.
  Edge random_dyad(Rng& rng) const {
    if (two_mode) return {rng.below(first_mode), first_mode + rng.below(nodes - first_mode)};
    const auto [u, v] = rng.pair_below(nodes, nodes - 1);
    return {u, v + (v >= u)};
  }

  template <class Visit>
  void for_each_dyad(Visit visit) const {
    for (Node u = 0; u < (two_mode ? first_mode : nodes); ++u) {
      for (Node v = two_mode ? first_mode : u + 1; v < nodes; ++v) visit(Edge{u, v});
    }
  }
};

}  // namespace ccm
