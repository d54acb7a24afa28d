// Finds nodes that are alike, for moves that should leave some statistics as they are.
//
// `kinds` has a row for each level of likeness, and in it a kind for each member of the population.
// Every level that `draw` is given tells the modes apart. Nodes are also listed by their member's
// `pool` and their degree.
#pragma once

#include "core/spec.hpp"

namespace ccm {

// Two nodes are alike if they are of one kind at this level and, `by_degree`, of one degree too.
struct Likeness {
  Count level;
  bool by_degree;
};

// The item at an index, which is added if the list is too short.
template <class Item>
Item& grown(std::vector<Item>& items, Count index) {
  if (index >= std::ssize(items)) items.resize(index + 1);
  return items[index];
}

class RewireIndex {
 public:
  RewireIndex(const Graph& graph, const Spec& spec)
      : graph_(graph),
        kinds_(spec.array("kinds")),
        pool_(spec.array("pool")),
        node_of_(graph.nodes()),
        listing_(graph.nodes()) {
    for (Count level = 0; level * graph.nodes() < std::ssize(kinds_); ++level) {
      auto& lists = members_.emplace_back();
      for (Node member = 0; member < graph.nodes(); ++member) {
        grown(lists, kinds_[level * graph.nodes() + member]).push_back(member);
      }
    }
    for (Node node = 0; node < graph.nodes(); ++node) {
      node_of_[graph.identity(node)] = node;
      list(node);
    }
  }

  Count kind(Node node, Count level) const {
    return kinds_[level * graph_.nodes() + graph_.identity(node)];
  }

  bool are_alike(Node u, Node v, Likeness how) const {
    return kind(u, how.level) == kind(v, how.level) &&
           (!how.by_degree || (graph_.degree(u) == graph_.degree(v) && pool(u) == pool(v)));
  }

  // How many nodes `draw` chooses among.
  double choices(Node model, Likeness how) const { return std::ssize(candidates(model, how)); }

  // A uniform one of some nodes that include all those like the model, and perhaps others.
  Node draw(Node model, Likeness how, Rng& rng) const {
    const Node chosen = rng.pick(candidates(model, how));
    return how.by_degree ? chosen : node_of_[chosen];
  }

  // A uniform node of a pool and a degree, or -1 if there is none.
  Node draw_by_degree(Count pool, Count degree, Rng& rng) const {
    const auto& lists = by_degree_[pool];
    return degree >= std::ssize(lists) || lists[degree].empty() ? -1 : rng.pick(lists[degree]);
  }

  // The members of each kind at a level, and the node where a member stands.
  const auto& members(Count level) const { return members_[level]; }
  Node node_of(Node member) const { return node_of_[member]; }

  // The move has been applied to the graph. An exchange stays within a pool.
  void follow(const Move& move) {
    if (move.kind == Move::kSwitch) return;
    const auto [u, v] = move.added[0];
    if (move.kind == Move::kExchange) {
      for (const Node node : {u, v}) node_of_[graph_.identity(node)] = node;
      return;
    }
    if (move.additions() > 0) relist(u), relist(v);
    if (move.removals() > 0) relist(move.removed[0].u), relist(move.removed[0].v);
  }

 private:
  using Lists = std::vector<std::vector<Node>>;
  struct Listing {
    Node degree, place;
  };

  Count pool(Node node) const { return pool_[graph_.identity(node)]; }

  const std::vector<Node>& candidates(Node model, Likeness how) const {
    return how.by_degree ? by_degree_[pool(model)][graph_.degree(model)]
                         : members_[how.level][kind(model, how.level)];
  }

  void list(Node node) {
    auto& nodes = grown(grown(by_degree_, pool(node)), graph_.degree(node));
    listing_[node] = {graph_.degree(node), static_cast<Node>(nodes.size())};
    nodes.push_back(node);
  }

  void relist(Node node) {
    const auto [degree, place] = listing_[node];
    if (degree == graph_.degree(node)) return;
    auto& nodes = by_degree_[pool(node)][degree];
    listing_[nodes[place] = nodes.back()].place = place;
    nodes.pop_back();
    list(node);
  }

  const Graph& graph_;
  Values kinds_, pool_;
  std::vector<Lists> members_, by_degree_;
  std::vector<Node> node_of_;
  std::vector<Listing> listing_;
};

}  // namespace ccm
