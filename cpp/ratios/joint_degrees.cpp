// Approximate ratios where a class fixes degree mixing: Goyal et al. (2014), equations 11 to 13,
// with types in place of degrees for section 3.2.2, and equations 14 to 21 if it fixes triangles.
//
// Equation 13 draws the neighbours' types without replacement. If an edge is used up at both its
// ends, the falling factorials of equations 11 to 13 collect into a ratio of one function of the
// counts: the ways to deal the degrees and pair the stubs. What is left rules out a loop or a
// double edge on the toggled dyad.
//
// `base` locates each node's degree distribution among the counts, and `offset` the matrix, whose
// `cell` table is that of the statistic. `triangles` locates their count, `times` over, or is -1.
#include <cmath>
#include <numbers>

#include "ratios/class_ratio.hpp"

namespace ccm {
namespace {

class JointDegreesRatio final : public ClassRatio {
 public:
  JointDegreesRatio(const Spec& spec, const Space&)
      : base_(spec.array("base")),
        side_(spec.array("side")),
        cell_(spec.array("cell")),
        widths_(spec.array("width")),
        bases_(spec.array("bases")),
        stride_(spec.integer("stride")),
        types_(spec.integer("sides") * stride_),
        offset_(spec.integer("offset")),
        triangles_(spec.integer("triangles")),
        times_(spec.integer("times")) {}

  void reset(const Graph& graph, Values counts) override {
    for (const auto [u, v] : graph.edges()) {
      now_.edges += 1;
      now_.squares += graph.degree(u) + graph.degree(v);
      now_.products += static_cast<double>(graph.degree(u)) * graph.degree(v);
    }
    factors_.resize(counts.size());
    for (Count s = 0; s < types_; ++s) {
      for (Count t = 0; t <= s; ++t) {
        const Count cell = cell_[s * types_ + t];
        if (cell >= 0) factors_[offset_ + cell] = {true, 0, s == t ? std::numbers::ln2 : 0, {}};
      }
    }
    for (std::size_t p = 0; p < bases_.size(); ++p) {
      double log_orders = 0;
      for (Count k = 0; k < widths_[p]; log_orders += std::log(++k)) {
        factors_[bases_[p] + k] = {true, k, log_orders, {}};
      }
    }
  }

  Ratio ratio(const Graph& graph, const Move& move, const Counts& counts) override {
    const Values now = counts.now(), next = counts.next();
    double log = 0;
    for (const Count k : counts.touched()) {
      Factor& factor = factors_[k];
      if (!factor.counts) continue;
      if (std::max(now[k], next[k]) >= std::ssize(factor.logs)) [[unlikely]] {
        factor.extend(std::max(now[k], next[k]));
      }
      log += factor.logs[now[k]] - factor.logs[next[k]];
    }

    const Toggle toggle(graph, move, counts);
    const auto [u, v] = toggle.edge;
    const Count i = base_[u] + toggle.degree_u, j = base_[v] + toggle.degree_v, alike = i == j;
    const Count s = side_[u] * stride_ + toggle.degree_u, t = side_[v] * stride_ + toggle.degree_v;
    const Count cell = cell_[s * types_ + t], own = toggle.degree_u + 1;
    // Ordered pairs of such nodes, and of those the ones already joined (equation 12).
    const double pairs = static_cast<double>(toggle.without[i] * (toggle.without[j] - alike));
    const double joined =
        static_cast<double>(cell < 0 ? 0 : toggle.without[offset_ + cell] << alike);
    // The stubs that one end could be paired with, and of those the ones not its own.
    const double stubs = static_cast<double>(own * toggle.with[j + 1] - alike);
    const double elsewhere = stubs - static_cast<double>(alike * (own - 1));
    const double odds = triangles_ < 0 ? 1 : triangle_odds(graph, toggle);
    return {toggle.ratio(pairs * stubs * odds, (pairs - joined) * elsewhere).factor, log};
  }

  void accept(const Move&) override { now_ = next_; }

 private:
  // One count's share in the number of ways: (degree x)! / (x! exp(x log_orders)) for a count x.
  struct Factor {
    bool counts = false;
    Count degree = 0;
    double log_orders = 0;
    std::vector<double> logs;

    [[gnu::noinline]] void extend(Count largest) {
      if (logs.empty()) logs.push_back(0);
      for (Count x = std::ssize(logs); x <= largest; ++x) {
        double rise = -std::log(x) - log_orders;
        for (Count stub = 0; stub < degree; ++stub) rise += std::log(degree * x - stub);
        logs.push_back(logs.back() + rise);
      }
    }
  };

  // The number of edges, the sum of squared degrees, and that of the degrees' products at edges.
  struct Sums {
    double edges = 0, squares = 0, products = 0;
  };

  // Equation 19 over equation 17, whose combinatorial factors are the same.
  double triangle_odds(const Graph& graph, const Toggle& toggle) {
    const double x = toggle.degree_u, y = toggle.degree_v, sign = toggle.present ? -1 : 1;
    double products = (x + 1) * (y + 1);
    for (const auto [end, partner] : {toggle.edge, Edge{toggle.edge.v, toggle.edge.u}}) {
      for (const Node other : graph.neighbours(end))
        products += other == partner ? 0 : graph.degree(other);
    }
    next_ = {now_.edges + sign, now_.squares + sign * 2 * (x + y + 1),
             now_.products + sign * products};
    const Sums &without = toggle.present ? next_ : now_, &with = toggle.present ? now_ : next_;

    const Count closed = times_ == 1 ? 3 : 1;  // Two-stars for each count.
    const Count before = closed * toggle.without[triangles_],
                after = closed * toggle.with[triangles_];
    const double open = without.squares / 2 - without.edges - before;
    const double apart = 2 * without.edges * without.edges - without.squares / 2 - without.products;
    const double p_open = open / std::max(apart, 1.0);
    const double p_closed = after / std::max(with.products - with.squares + with.edges, 1.0);
    const Count shared = (after - before) / 3;
    const auto unshared = static_cast<Count>((x - shared) * (y - shared));
    return power(p_closed / p_open, shared) * power((1 - p_closed) / (1 - p_open), unshared);
  }

  static double power(double base, Count exponent) {
    double result = 1;
    for (; exponent > 0; exponent /= 2, base *= base) result *= exponent % 2 ? base : 1;
    return result;
  }

  Values base_, side_, cell_, widths_, bases_;
  Count stride_, types_, offset_, triangles_, times_;
  std::vector<Factor> factors_;
  Sums now_, next_;
};

const bool joint_degrees_ratio = Registry<ClassRatio>::add<JointDegreesRatio>("joint_degrees");

}  // namespace
}  // namespace ccm
