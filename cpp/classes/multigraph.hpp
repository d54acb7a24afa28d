// Edges that may be loops or repeats. Ends 2e and 2e + 1 are those of edge e.
#pragma once

#include <unordered_map>

#include "core/graph.hpp"

namespace ccm {

class Multigraph {
 public:
  void assign(Node nodes, const EdgeList& edges, Job& job) {
    nodes_ = nodes;
    faults_ = 0;
    present_.reset(dyad_keys(nodes), nodes + edges.size());
    repeats_.clear();
    at_.clear();
    place_.clear();
    ends_of_.resize(nodes);
    for (auto& ends : ends_of_) ends.clear();
    for (const Edge edge : edges) {
      job.tick();
      enter(edge);
      for (const Node node : {edge.u, edge.v}) {
        place_.push_back(degree(node));
        ends_of_[node].push_back(ends());
        at_.push_back(node);
      }
    }
  }

  Count ends() const { return std::ssize(at_); }
  Node at(Count end) const { return at_[end]; }
  Node degree(Node node) const { return static_cast<Node>(ends_of_[node].size()); }
  std::span<const Count> ends_of(Node node) const { return ends_of_[node]; }

  // The loops, and the edges beyond the first on each dyad.
  Count faults() const { return faults_; }

  bool is_faulty(Count end) const {
    const Edge edge = edge_of(end);
    return edge.u == edge.v || repeats_.contains(dyad_key(edge, nodes_));
  }

  void move(Count end, Node to) {
    auto& list = ends_of_[at_[end]];
    place_[list.back()] = place_[end];
    list[place_[end]] = list.back();
    list.pop_back();
    leave(edge_of(end));
    at_[end] = to;
    enter(edge_of(end));
    place_[end] = degree(to);
    ends_of_[to].push_back(end);
  }

  EdgeList edges() const {
    EdgeList list;
    list.reserve(at_.size() / 2);
    for (Count end = 0; end < ends(); end += 2) list.push_back(edge_of(end));
    return list;
  }

 private:
  Edge edge_of(Count end) const { return {at_[end], at_[end ^ 1]}; }

  void enter(Edge edge) {
    const auto key = dyad_key(edge, nodes_);
    if (edge.u != edge.v && present_.insert(key)) return;
    ++repeats_[key];
    ++faults_;
  }

  void leave(Edge edge) {
    const auto key = dyad_key(edge, nodes_);
    const auto repeat = faults_ > 0 ? repeats_.find(key) : repeats_.end();
    if (repeat == repeats_.end()) {
      present_.erase(key);
      return;
    }
    if (--repeat->second == 0) repeats_.erase(repeat);
    --faults_;
  }

  Node nodes_ = 0;
  Count faults_ = 0;
  IndexSet present_;
  std::unordered_map<IndexSet::Key, Count> repeats_;  // The faults on each dyad that has any.
  std::vector<Node> at_, place_;                      // Each end's node, and place in its list.
  std::vector<std::vector<Count>> ends_of_;
};

}  // namespace ccm
