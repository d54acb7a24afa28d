// A two-mode social network that does not change, and distances in it.
#pragma once

#include "core/graph.hpp"

namespace ccm {

class Contacts {
 public:
  // The edges are sorted, with the first mode's end first, so every list comes out sorted.
  Contacts(std::span<const Node> ends, Node first, Node nodes)
      : first_(first), start_(nodes + 1), lists_(ends.size()) {
    for (const Node node : ends) ++start_[node + 1];
    std::partial_sum(start_.begin(), start_.end(), start_.begin());
    std::vector<Count> next = start_;
    for (std::size_t i = 0; i < ends.size(); ++i) lists_[next[ends[i]]++] = ends[i ^ 1];
  }

  Node nodes() const { return static_cast<Node>(start_.size() - 1); }
  int mode(Node node) const { return node >= first_; }
  Node degree(Node node) const { return static_cast<Node>(start_[node + 1] - start_[node]); }
  std::span<const Node> of(Node node) const {
    return std::span(lists_).subspan(start_[node], degree(node));
  }
  bool know(Node u, Node v) const { return std::ranges::binary_search(of(u), v); }

 private:
  Node first_;
  std::vector<Count> start_;
  std::vector<Node> lists_;
};

// The people within two steps of one person. Those of the other mode who know any of them are at
// most three steps away, which is the nearest that a stranger can be.
class Circle {
 public:
  explicit Circle(const Contacts& contacts) : contacts_(contacts), mark_(contacts.nodes(), -1) {}

  bool within_three(Node centre, Node other) {
    if (std::exchange(centre_, centre) != centre) {
      for (const Node contact : contacts_.of(centre)) {
        for (const Node next : contacts_.of(contact)) mark_[next] = centre;
      }
    }
    return std::ranges::any_of(contacts_.of(other), [&](Node v) { return mark_[v] == centre; });
  }

 private:
  const Contacts& contacts_;
  std::vector<Node> mark_;
  Node centre_ = -1;
};

}  // namespace ccm
