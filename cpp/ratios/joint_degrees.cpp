// Approximate ratios where a class fixes degree mixing: Goyal et al. (2014), equations 11 to 13,
// with types in place of degrees for section 3.2.2, and equations 14 to 21 if it fixes triangles.
//
// `base` locates each node's degree distribution among the counts, and `offset` the matrix, whose
// `cell` table is that of the statistic. `triangles` locates their count, `times` over, or is -1.
#include <cmath>

#include "ratios/class_ratio.hpp"

namespace ccm {
namespace {

class JointDegreesRatio final : public ClassRatio {
 public:
  JointDegreesRatio(const Spec& spec, const Space&)
      : base_(spec.array("base")),
        side_(spec.array("side")),
        cell_(spec.array("cell")),
        stride_(spec.integer("stride")),
        types_(spec.integer("sides") * stride_),
        offset_(spec.integer("offset")),
        triangles_(spec.integer("triangles")),
        times_(spec.integer("times")),
        used_(types_ * types_),
        used_stubs_(types_) {}

  void reset(const Graph& graph, Values) override {
    for (const auto [u, v] : graph.edges()) {
      now_.edges += 1;
      now_.squares += graph.degree(u) + graph.degree(v);
      now_.products += static_cast<double>(graph.degree(u)) * graph.degree(v);
    }
  }

  double ratio(const Graph& graph, const Move& move, const Counts& counts) override {
    const Toggle toggle(graph, move, counts);
    const auto [u, v] = toggle.edge;
    const Count s = type(u, toggle.degree_u), t = type(v, toggle.degree_v);
    const Count i = base_[u] + toggle.degree_u, j = base_[v] + toggle.degree_v;

    // Everything counts ordered pairs, which doubles both f when the ends are alike.
    const double pairs = static_cast<double>(toggle.without[i]) * (toggle.without[j] - (i == j));
    double additions = pairs - ends(toggle.without, s, t);
    double removals = ends(toggle.with, s + 1, t + 1);
    additions *= neighbours_chance(graph, toggle, 0);
    removals *= neighbours_chance(graph, toggle, 1);
    if (triangles_ >= 0) removals *= triangle_odds(graph, toggle);
    return toggle.ratio(removals, additions);
  }

  void accept(const Move&) override { now_ = next_; }

 private:
  // The number of edges, the sum of squared degrees, and that of the degrees' products at edges.
  struct Sums {
    double edges = 0, squares = 0, products = 0;
  };

  Count type(Node node, Node degree) const { return side_[node] * stride_ + degree; }

  // The stubs of type s that lead to type t.
  double ends(Values counts, Count s, Count t) const {
    const Count cell = cell_[s * types_ + t];
    return cell < 0 ? 0 : static_cast<double>(counts[offset_ + cell] << (s == t));
  }

  // Equation 13: the chance that the other stubs of the two ends, drawn without replacement from
  // those of their types, lead to the types that they do. An edge is used up at both its ends.
  // The number of orders is the same with the toggled edge and without, and is left out.
  double neighbours_chance(const Graph& graph, const Toggle& toggle, int present) {
    const Values counts = present ? toggle.with : toggle.without;
    const auto [u, v] = toggle.edge;
    const Node degrees[2] = {toggle.degree_u + present, toggle.degree_v + present};
    const Count own[2] = {type(u, degrees[0]), type(v, degrees[1])};
    if (present) use(own[0], own[1], 1);
    double chance = 1;
    for (const int sign : {1, -1}) {
      for (int end = 0; end < 2; ++end) {
        const Node node = end ? v : u, partner = end ? u : v;
        const double stubs = static_cast<double>(degrees[end]) * counts[base_[node] + degrees[end]];
        for (const Node other : graph.neighbours(node)) {
          if (other == partner) continue;
          const Count s = own[end], t = type(other, graph.degree(other));
          if (sign > 0) {
            chance *= (ends(counts, s, t) - used_[s * types_ + t]) / (stubs - used_stubs_[s]);
          }
          use(s, t, sign);
        }
      }
    }
    if (present) use(own[0], own[1], -1);
    return chance;
  }

  void use(Count s, Count t, int sign) {
    used_[s * types_ + t] += sign;
    used_[t * types_ + s] += sign;
    used_stubs_[s] += sign;
    used_stubs_[t] += sign;
  }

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

    const Count before = toggle.without[triangles_] / times_,
                after = toggle.with[triangles_] / times_;
    const double open = without.squares / 2 - without.edges - 3.0 * before;
    const double apart = 2 * without.edges * without.edges - without.squares / 2 - without.products;
    const double p_open = open / std::max(apart, 1.0);
    const double p_closed = 3.0 * after / std::max(with.products - with.squares + with.edges, 1.0);
    const Count shared = after - before;
    const auto unshared = static_cast<Count>((x - shared) * (y - shared));
    return power(p_closed / p_open, shared) * power((1 - p_closed) / (1 - p_open), unshared);
  }

  static double power(double base, Count exponent) {
    double result = 1;
    for (; exponent > 0; exponent /= 2, base *= base) result *= exponent % 2 ? base : 1;
    return result;
  }

  Values base_, side_, cell_;
  Count stride_, types_, offset_, triangles_, times_;
  std::vector<Node> used_, used_stubs_;
  Sums now_, next_;
};

const bool registered = Registry<ClassRatio>::add<JointDegreesRatio>("joint_degrees");

}  // namespace
}  // namespace ccm
