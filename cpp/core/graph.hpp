// A simple undirected network that chains change in place.
#pragma once

#include <algorithm>
#include <numeric>

#include "core/index_set.hpp"
#include "core/job.hpp"
#include "core/move.hpp"

namespace ccm {

// Numbers the dyad that an edge occupies, whichever way round its ends are.
inline IndexSet::Key dyad_key(Edge edge, Node nodes) {
  return static_cast<IndexSet::Key>(std::min(edge.u, edge.v)) * nodes + std::max(edge.u, edge.v);
}

inline IndexSet::Key dyad_keys(Node nodes) { return static_cast<IndexSet::Key>(nodes) * nodes; }

inline std::vector<Node> degrees_of(const EdgeList& edges, Node nodes) {
  std::vector<Node> degree(nodes);
  for (const auto [u, v] : edges) ++degree[u], ++degree[v];
  return degree;
}

class Graph {
 public:
  // Lists of neighbours slow every change down, so they are kept only on request.
  void assign(Node nodes, const EdgeList& edges, bool with_neighbours, Job& job) {
    nodes_ = nodes;
    size_ = 0;
    with_neighbours_ = with_neighbours;
    dyads_.reset(dyad_keys(nodes), nodes + edges.size());
    degree_.assign(nodes, 0);
    identity_.resize(nodes);
    std::iota(identity_.begin(), identity_.end(), 0);
    neighbours_.resize(with_neighbours ? nodes : 0);
    for (auto& list : neighbours_) list.clear();
    for (const Edge edge : edges) {
      job.tick();
      add(edge);
    }
  }

  Node nodes() const { return nodes_; }
  Count size() const { return size_; }
  Node degree(Node node) const { return degree_[node]; }
  bool has(Edge edge) const { return dyads_.contains(dyad_key(edge, nodes_)); }
  const std::vector<Node>& neighbours(Node node) const { return neighbours_[node]; }

  // The member of the population that stands at a node. Only exchanges make the two differ.
  Node identity(Node node) const { return identity_[node]; }

  template <class Visit>
  void for_each_common_neighbour(Edge pair, Visit visit) const {
    if (degree_[pair.u] > degree_[pair.v]) std::swap(pair.u, pair.v);
    for (const Node w : neighbours_[pair.u]) {
      if (has({w, pair.v})) visit(w);
    }
  }

  Count common_neighbours(Edge pair) const {
    if (degree_[pair.u] > degree_[pair.v]) std::swap(pair.u, pair.v);
    Count shared = 0;
    for (const Node w : neighbours_[pair.u]) shared += has({w, pair.v});
    return shared;
  }

  void add(Edge edge) {
    dyads_.insert(dyad_key(edge, nodes_));
    ++degree_[edge.u], ++degree_[edge.v], ++size_;
    if (!with_neighbours_) return;
    neighbours_[edge.u].push_back(edge.v);
    neighbours_[edge.v].push_back(edge.u);
  }

  void remove(Edge edge) {
    dyads_.erase(dyad_key(edge, nodes_));
    --degree_[edge.u], --degree_[edge.v], --size_;
    if (!with_neighbours_) return;
    unlist(edge.u, edge.v);
    unlist(edge.v, edge.u);
  }

  void apply(const Move& move) {
    for (int i = 0; i < move.removals(); ++i) remove(move.removed[i]);
    for (int i = 0; i < move.additions(); ++i) add(move.added[i]);
    if (move.kind == Move::kExchange) {
      std::swap(identity_[move.added[0].u], identity_[move.added[0].v]);
    }
  }

  // The edges, between identities.
  EdgeList edges() const {
    EdgeList list;
    list.reserve(size_);
    if (with_neighbours_) {
      for (Node u = 0; u < nodes_; ++u) {
        for (const Node v : neighbours_[u]) {
          if (u < v) list.push_back({identity_[u], identity_[v]});
        }
      }
    } else {
      dyads_.for_each([&](IndexSet::Key key) {
        list.push_back({identity_[key / nodes_], identity_[key % nodes_]});
      });
    }
    return list;
  }

 private:
  void unlist(Node node, Node neighbour) {
    auto& list = neighbours_[node];
    // A scan to the end has no branch to mispredict, and most lists are short.
    const Node last = list.back();
    for (Node& entry : list) entry = entry == neighbour ? last : entry;
    list.pop_back();
  }

  Node nodes_ = 0;
  Count size_ = 0;
  bool with_neighbours_ = false;
  IndexSet dyads_;
  std::vector<Node> degree_, identity_;
  std::vector<std::vector<Node>> neighbours_;
};

}  // namespace ccm
