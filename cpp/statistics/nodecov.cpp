// The sum over edges of both ends' weights (Morris, Handcock and Hunter 2008). `weight` has a row
// for each node, with a column for each count.
#include "statistics/dyad_sum.hpp"

namespace ccm {
namespace {

class NodeCov final : public DyadSum<NodeCov> {
 public:
  NodeCov(const Spec& spec, const Space&) : DyadSum(spec), weight_(spec.array("weight")) {}

  void weigh(Node u, Node v, auto add) const {
    for (Count k = 0; k < size; ++k) add(k, weight_[u * size + k] + weight_[v * size + k]);
  }

 private:
  Values weight_;
};

const bool nodecov_statistic = Registry<Statistic>::add<NodeCov>("nodecov");

}  // namespace
}  // namespace ccm
