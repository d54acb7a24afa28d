// The sum over nodes of some weights for their degrees: degree counts, stars, gwdegree. A node adds
// its `width` weights to the counts from `first` on, or nothing if that is -1.
//
// If there is a `level` for each node, a degree counts only the edges within a level, and is kept
// in a cache. If the table is `cut_short`, a degree past its end is an error.
#include "statistics/statistic.hpp"
#include "statistics/weight_table.hpp"

namespace ccm {
namespace {

class DegreeWeights final : public Statistic {
 public:
  DegreeWeights(const Spec& spec, const Space&)
      : Statistic(spec),
        table_(spec, spec.integer("width")),
        first_(spec.array("first")),
        level_(spec.array("level")),
        cut_short_(spec.flag("cut_short")),
        tells_apart_(!level_.empty() ||
                     std::ranges::adjacent_find(first_, std::not_equal_to{}) != first_.end()) {}

  void count(const Snapshot& network, std::span<Count> out) override {
    std::vector<Node> degrees(network.nodes());
    for (const auto [u, v] : network.edges) {
      if (is_counted(u, v)) ++degrees[u], ++degrees[v];
    }
    for (Node node = 0; node < network.nodes(); ++node) {
      if (first_[node] < 0) continue;
      const Count* weights = table_.row(checked(degrees[node]));
      for (Count k = 0; k < table_.width(); ++k) out[first_[node] + k] += weights[k];
    }
  }

  void toggle(Graph& graph, Edge edge, int sign, Counts& counts, Job&) override {
    if (!is_counted(graph.identity(edge.u), graph.identity(edge.v))) return;
    for (const Node node : {edge.u, edge.v}) {
      const Count first = first_[graph.identity(node)];
      if (first < 0) continue;
      const Node degree = has_cache() ? degree_[node] : graph.degree(node);
      table_.replace(degree, checked(degree + sign), offset + first, counts);
    }
  }

  void change(Graph& graph, const Move& move, Counts& counts, Job& job) override {
    if (has_cache() || move.kind != Move::kSwitch) Statistic::change(graph, move, counts, job);
  }

  bool needs_neighbours() const override { return has_cache(); }
  bool needs_identities() const override { return tells_apart_; }
  bool has_cache() const override { return !level_.empty(); }

  void start(const Graph& graph, Job&) override {
    degree_.assign(graph.nodes(), 0);
    for (Node u = 0; u < graph.nodes(); ++u) {
      for (const Node v : graph.neighbours(u)) {
        degree_[u] += is_counted(graph.identity(u), graph.identity(v));
      }
    }
  }

  void commit(const Graph& graph, Edge edge, int sign) override {
    if (!has_cache() || !is_counted(graph.identity(edge.u), graph.identity(edge.v))) return;
    degree_[edge.u] += sign;
    degree_[edge.v] += sign;
  }

 private:
  bool is_counted(Node u, Node v) const { return level_.empty() || level_[u] == level_[v]; }

  Node checked(Node degree) const {
    if (cut_short_ && degree > table_.last()) [[unlikely]] {
      throw std::domain_error("a node of degree " + std::to_string(degree) +
                              " has too many stars to count; use smaller stars, or gwdegree");
    }
    return degree;
  }

  WeightTable table_;
  Values first_, level_;
  bool cut_short_, tells_apart_;
  std::vector<Node> degree_;
};

const bool degree_weights_statistic = Registry<Statistic>::add<DegreeWeights>("degree_weights");

}  // namespace
}  // namespace ccm
