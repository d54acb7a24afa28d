// The number of components, isolates included, or the number of nodes in the largest.
#include "statistics/statistic.hpp"

namespace ccm {
namespace {

// The size of the component of each root, and zero for other nodes.
std::vector<Node> component_sizes(const EdgeList& edges, Node nodes) {
  std::vector<Node> parent(nodes), size(nodes, 1);
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](Node node) {
    while (parent[node] != node) node = parent[node] = parent[parent[node]];
    return node;
  };
  for (const Edge edge : edges) {
    Node large = root(edge.u), small = root(edge.v);
    if (large == small) continue;
    if (size[large] < size[small]) std::swap(large, small);
    parent[small] = large;
    size[large] += std::exchange(size[small], 0);
  }
  return size;
}

// Searches from both ends of a dyad, always widening the smaller search, so that it costs little
// when they soon meet or when one is in a small component.
class Search {
 public:
  explicit Search(Node nodes) : seen_(nodes) {}

  // Whether a path other than the dyad itself joins its ends.
  bool joins(const Graph& graph, Edge dyad, Job& job) {
    stamp_ += 2;
    for (int side = 0; side < 2; ++side) {
      found_[side].assign(1, side ? dyad.v : dyad.u);
      seen_[found_[side][0]] = stamp_ + side;
      done_[side] = 0;
    }
    for (;;) {
      job.tick();
      const int side = found_[1].size() < found_[0].size();
      if (widen(graph, side)) return true;
      if (is_whole(side)) {
        whole_ = side;
        return false;
      }
    }
  }

  // After a search that did not join: the size of the side that it finished,
  Count finished() const { return std::ssize(found_[whole_]); }

  // and that of the other, or any number past `enough` if it is larger.
  Count other(const Graph& graph, Count enough, Job& job) {
    const int side = 1 - whole_;
    while (!is_whole(side) && std::ssize(found_[side]) <= enough) {
      job.tick();
      widen(graph, side);
    }
    return std::ssize(found_[side]);
  }

 private:
  bool is_whole(int side) const { return done_[side] == found_[side].size(); }

  bool widen(const Graph& graph, int side) {
    const bool is_end = done_[side] == 0;
    for (const Node next : graph.neighbours(found_[side][done_[side]++])) {
      if (seen_[next] == stamp_ + side || (is_end && next == found_[1 - side][0])) continue;
      if (seen_[next] == stamp_ + 1 - side) return true;
      seen_[next] = stamp_ + side;
      found_[side].push_back(next);
    }
    return false;
  }

  std::vector<Count> seen_;
  Count stamp_ = 0;
  std::vector<Node> found_[2];
  std::size_t done_[2] = {};
  int whole_ = 0;
};

class Components final : public Statistic {
 public:
  Components(const Spec& spec, const Space& space) : Statistic(spec), search_(space.nodes) {}

  void count(const Snapshot& network, std::span<Count> out) override {
    out[0] =
        network.nodes() - std::ranges::count(component_sizes(network.edges, network.nodes()), 0);
  }

  void toggle(Graph& graph, Edge edge, int sign, Counts& counts, Job& job) override {
    if (!search_.joins(graph, edge, job)) counts.add(offset, -sign);
  }

  bool needs_neighbours() const override { return true; }

 private:
  Search search_;
};

class LargestComponent final : public Statistic {
 public:
  LargestComponent(const Spec& spec, const Space& space) : Statistic(spec), search_(space.nodes) {}

  void count(const Snapshot& network, std::span<Count> out) override {
    for (const Count nodes : component_sizes(network.edges, network.nodes())) {
      out[0] = std::max(out[0], nodes);
    }
  }

  void toggle(Graph& graph, Edge edge, int sign, Counts& counts, Job& job) override {
    if (search_.joins(graph, edge, job)) return;
    const Count largest = counts.next()[offset], rest = graph.nodes() - largest;
    const Count first = search_.finished();
    // A side with more nodes than lie outside the largest component is part of it.
    Count second = search_.other(graph, rest, job);
    if (second > rest) second = sign > 0 ? largest : largest - first;
    if (sign > 0) {
      counts.set(offset, std::max(largest, first + second));
    } else if (first + second == largest) {
      if (std::max(first, second) >= rest) return counts.set(offset, std::max(first, second));
      recount(graph, Move::remove(edge, 1), counts, job);
    }
  }

  bool needs_neighbours() const override { return true; }

 private:
  Search search_;
};

const bool components_statistic = Registry<Statistic>::add<Components>("components") &&
                                  Registry<Statistic>::add<LargestComponent>("largest_component");

}  // namespace
}  // namespace ccm
