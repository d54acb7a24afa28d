// Classes that fix the number of edges in cells of dyads: edges, and mixing between groups.
// `entry` locates each cell's number among the counts, and is -1 for a cell that is left free.
#include "classes/blueprint.hpp"
#include "classes/subsets.hpp"
#include "proposals/wander.hpp"

namespace ccm {
namespace {

// A cell is small if another has this many times its dyads. It is a judgement.
constexpr Count kUneven = 30;

class BlocksFiller final : public Filler {
 public:
  BlocksFiller(const Spec& spec, const Space& space)
      : space_(space),
        cells_(spec),
        group_(spec.array("group")),
        entry_(spec.array("entry")),
        limited_(spec.flag("limited")),
        closing_(spec.flag("closing")),
        room_(cells_.groups()),
        dyads_(cells_.size()) {
    for (Node node = 0; node < space.nodes; ++node) room_[group_[node]] += space.limit[node];
  }

  // Under a maximum degree, a group must hold the ends of the cells that are single blocks.
  double violation(Values counts) override {
    if (!limited_) return 0;
    Count excess = 0;
    for (Count s = 0; s < cells_.groups(); ++s) {
      Count ends = 0;
      for (Count t = 0; t < cells_.groups(); ++t) {
        const Count cell = cells_.cell_between(s, t);
        if (cell < 0 || entry_[cell] < 0 || !cells_.is_one_block(cell)) continue;
        ends += counts[entry_[cell]] * (1 + (s == t));
      }
      excess += std::max<Count>(ends - room_[s], 0);
    }
    return static_cast<double>(excess);
  }

  Fill fill(Values counts, Effort effort, Rng& rng, Job& job, EdgeList& edges) override {
    if (!limited_) {
      draw(counts, true, rng, job, edges);
      return Fill::kExact;
    }
    // Free cells are half full unless the limit bites, so only a tiny network can be had by luck.
    const bool any_free = std::ranges::any_of(entry_, [](Count entry) { return entry < 0; });
    if (effort.exact && !(any_free && space_.dyads() > 1000)) {
      for (Count tries = 0; tries < rejection_tries(std::ssize(edges)) + 4; ++tries) {
        draw(counts, true, rng, job, edges);
        if (space_.admits(degrees_of(edges, space_.nodes))) return Fill::kExact;
      }
    }
    draw(counts, false, rng, job, edges);
    if (!level(rng, job, edges)) space_.trim(edges);
    return Fill::kWatched;
  }

  // Left to wander, an edge leaves a small cell for a large one, and a search seldom gets it back.
  Values nearly_held() const override {
    Count least = space_.dyads(), most = 0;
    for (Count cell = 0; cell < cells_.size(); ++cell) {
      if (entry_[cell] < 0) return {};
      if (cells_.capacity(cell) > 0) least = std::min(least, cells_.capacity(cell));
      most = std::max(most, cells_.capacity(cell));
    }
    return most / kUneven > least ? entry_ : Values{};
  }

  std::unique_ptr<Proposal> moves(const Graph&) override {
    return std::make_unique<Wander>(space_, cells_, closing_);
  }

 private:
  // Where it need not be `uniform`, a free cell gets no more edges than the limit could allow.
  void draw(Values counts, bool uniform, Rng& rng, Job& job, EdgeList& edges) {
    edges.clear();
    Count total = 0;
    for (const Count entry : entry_) total += entry < 0 ? 0 : counts[entry];
    edges.reserve(total);
    for (Count cell = 0; cell < cells_.size(); ++cell) {
      const auto add = [&](Count index) { edges.push_back(cells_.dyad(cell, index)); };
      if (entry_[cell] >= 0 &&
          cells_.capacity(cell) <= std::min<Count>(16 * counts[entry_[cell]], 1 << 16)) {
        deal(cell, counts[entry_[cell]], rng, edges);
        continue;
      }
      if (entry_[cell] >= 0) {
        subsets_.draw(cells_.capacity(cell), counts[entry_[cell]], rng, job, add);
        continue;
      }
      if (!uniform) {
        const Count room = std::accumulate(room_.begin(), room_.end(), Count{0});
        const Count capacity = cells_.capacity(cell);
        subsets_.draw(capacity, std::min(capacity, room) / 2, rng, job, add);
        continue;
      }
      for (Count index = 0; index < cells_.capacity(cell); ++index) {
        job.tick();
        if (rng.coin()) add(index);
      }
    }
  }

  // A small cell that is well filled is quickest drawn from a list of its dyads.
  void deal(Count cell, Count size, Rng& stream, EdgeList& edges) {
    const Count capacity = cells_.capacity(cell);
    EdgeList& dyads = dyads_[cell];
    while (std::ssize(dyads) < capacity) dyads.push_back(cells_.dyad(cell, std::ssize(dyads)));
    deck_ = dyads;
    Rng rng = stream;
    for (Count k = 0; k < size; ++k) std::swap(deck_[k], deck_[k + rng.below(capacity - k)]);
    stream = rng;
    edges.insert(edges.end(), deck_.begin(), deck_.begin() + size);
  }

  // Rebuilds the network with as many edges in each block, and degrees as equal as can be.
  bool level(Rng& rng, Job& job, EdgeList& edges) const {
    const Count groups = cells_.groups();
    std::vector<Count> between(groups * groups), ends(groups);
    for (const auto [u, v] : edges) {
      ++between[std::min(group_[u], group_[v]) * groups + std::max(group_[u], group_[v])];
      ++ends[group_[u]], ++ends[group_[v]];
    }
    Blueprint blueprint{
        std::vector<Node>(space_.nodes), {group_.begin(), group_.end()}, groups, {}};
    for (Count s = 0; s < groups; ++s) {
      if (ends[s] > room_[s]) return false;
      auto members = cells_.members(s);
      rng.shuffle(members);
      for (Count k = 0; k < ends[s]; ++k) ++blueprint.degree[members[k % std::ssize(members)]];
      for (Count t = s; t < groups; ++t)
        blueprint.blocks.push_back({s, t, between[s * groups + t]});
    }
    EdgeList built;
    if (!construct(blueprint, rng, job, built)) return false;
    edges = std::move(built);
    return true;
  }

  const Space& space_;
  Cells cells_;
  Values group_, entry_;
  bool limited_, closing_;
  std::vector<Count> room_;
  std::vector<EdgeList> dyads_;
  EdgeList deck_;
  Subsets subsets_;
};

const bool blocks_filler = Registry<Filler>::add<BlocksFiller>("blocks");

}  // namespace
}  // namespace ccm
