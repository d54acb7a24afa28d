// Cycles of each `length`, with or without chords. The cost grows as a power of the degrees.
#include "statistics/statistic.hpp"

namespace ccm {
namespace {

class Cycles final : public Statistic {
 public:
  Cycles(const Spec& spec, const Space&) : Statistic(spec), length_(spec.array("length")) {}

  void count(const Snapshot& network, std::span<Count> out) override {
    count_by_adding(network, out);
  }

  void toggle(Graph& graph, Edge edge, int sign, Counts& counts, Job& job) override {
    for (Count k = 0; k < size; ++k) {
      path_.assign({edge.v, edge.u});
      counts.add(offset + k, sign * closings(graph, length_[k], job));
    }
  }

  bool needs_neighbours() const override { return true; }

 private:
  // The ways to extend the path to a cycle of so many nodes.
  Count closings(const Graph& graph, Count length, Job& job) {
    job.tick();
    const bool is_last = std::ssize(path_) + 1 == length;
    Count ways = 0;
    for (const Node next : graph.neighbours(path_.back())) {
      if (std::ranges::find(path_, next) != path_.end()) continue;
      path_.push_back(next);
      ways += is_last ? graph.has({next, path_.front()}) : closings(graph, length, job);
      path_.pop_back();
    }
    return ways;
  }

  Values length_;
  std::vector<Node> path_;
};

const bool cycles_statistic = Registry<Statistic>::add<Cycles>("cycles");

}  // namespace
}  // namespace ccm
