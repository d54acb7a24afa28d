// Two-mode classes that fix the degree distributions of one mode alone. Each of its nodes takes a
// uniform set of partners. The pools of the other mode have no width.
#include "classes/filler.hpp"
#include "classes/pools.hpp"
#include "classes/subsets.hpp"
#include "proposals/wander.hpp"

namespace ccm {
namespace {

class OneSidedFiller final : public Filler {
 public:
  OneSidedFiller(const Spec& spec, const Space& space)
      : space_(space), pools_(spec), cells_(spec), limited_(spec.flag("limited")) {}

  double violation(Values) override { return 0; }

  Fill fill(Values counts, Effort effort, Rng& rng, Job& job, EdgeList& edges) override {
    std::vector<Node> degree(space_.nodes);
    for (Count tries = 0; tries == 0 || tries < rejection_tries(std::ssize(edges)); ++tries) {
      pools_.deal(counts, rng, degree);
      edges.clear();
      for (Node u = 0; u < space_.nodes; ++u) {
        if (degree[u] == 0) continue;
        const Node first = space_.mode(u) ? 0 : space_.first_mode;
        subsets_.draw(space_.partners(u), degree[u], rng, job,
                      [&](Count index) { edges.push_back({u, first + static_cast<Node>(index)}); });
      }
      if (!limited_) return Fill::kExact;
      if (effort.exact && space_.admits(degrees_of(edges, space_.nodes))) return Fill::kExact;
    }
    rng.shuffle(edges);
    space_.trim(edges);
    return Fill::kWatched;
  }

  std::unique_ptr<Proposal> moves(const Graph&) override {
    return std::make_unique<Wander>(space_, cells_, false);
  }

 private:
  const Space& space_;
  Pools pools_;
  Cells cells_;
  bool limited_;
  Subsets subsets_;
};

const bool one_sided_filler = Registry<Filler>::add<OneSidedFiller>("one_sided");

}  // namespace
}  // namespace ccm
