// The sum over edges of a weight for each dyad. Node u's dyads with later nodes are those from
// `start[u]` to `start[u + 1]`, with `other` ends in order and a `weight` each. The rest weigh 0.
#include "statistics/dyad_sum.hpp"

namespace ccm {
namespace {

class EdgeCov final : public DyadSum<EdgeCov> {
 public:
  EdgeCov(const Spec& spec, const Space&)
      : DyadSum(spec),
        start_(spec.array("start")),
        other_(spec.array("other")),
        weight_(spec.array("weight")) {}

  void weigh(Node u, Node v, auto add) const {
    if (u > v) std::swap(u, v);
    const auto last = other_.begin() + start_[u + 1];
    const auto found = std::lower_bound(other_.begin() + start_[u], last, v);
    if (found != last && *found == v) add(0, weight_[found - other_.begin()]);
  }

 private:
  Values start_, other_, weight_;
};

const bool edgecov_statistic = Registry<Statistic>::add<EdgeCov>("edgecov");

}  // namespace
}  // namespace ccm
