// A partition of the dyads into cells, each a union of blocks between two groups of nodes.
#pragma once

#include <algorithm>

#include "core/spec.hpp"

namespace ccm {

class Cells {
 public:
  // `group` has an entry a node, and `cell` one for each two groups: -1 where no edge may lie.
  explicit Cells(const Spec& spec)
      : group_(spec.array("group")), cell_(spec.array("cell")), members_(spec.integer("groups")) {
    for (Node node = 0; node < std::ssize(group_); ++node) members_[group_[node]].push_back(node);
    for (const Count cell : cell_) cells_.resize(std::max(size(), cell + 1));
    for (Count s = 0; s < groups(); ++s) {
      for (Count t = s; t < groups(); ++t) {
        const Count cell = cell_between(s, t), rows = std::ssize(members_[s]);
        if (cell < 0) continue;
        const Count dyads = s == t ? pairs_among(rows) : rows * std::ssize(members_[t]);
        cells_[cell].blocks.push_back({s, t, dyads});
        cells_[cell].capacity += dyads;
      }
    }
  }

  Count size() const { return std::ssize(cells_); }
  Count groups() const { return std::ssize(members_); }
  Count capacity(Count cell) const { return cells_[cell].capacity; }
  bool is_one_block(Count cell) const { return cells_[cell].blocks.size() == 1; }
  Count cell_between(Count s, Count t) const { return cell_[s * groups() + t]; }
  Count cell_of(Edge edge) const { return cell_between(group_[edge.u], group_[edge.v]); }
  const std::vector<Node>& members(Count group) const { return members_[group]; }
  const std::vector<Node>& peers_of(Node node) const { return members_[group_[node]]; }

  // The dyads of a cell are numbered from zero.
  Edge dyad(Count cell, Count index) const {
    const Block* block = cells_[cell].blocks.data();
    for (; index >= block->dyads; ++block) index -= block->dyads;
    const auto &rows = members_[block->s], &columns = members_[block->t];
    const Count width = std::ssize(rows);
    const Count lap = index >> 32
                          ? index / width  // The narrow division is much the faster.
                          : static_cast<std::uint32_t>(index) / static_cast<std::uint32_t>(width);
    const Count row = index - lap * width;
    if (block->s != block->t) return {rows[row], columns[lap]};
    // Within a group, the nodes stand in a ring, and each lap joins those one step further apart.
    const Count column = row + lap + 1;
    return {rows[row], rows[column - (column >= width ? width : 0)]};
  }

 private:
  struct Block {
    Count s, t, dyads;
  };
  struct Cell {
    std::vector<Block> blocks;
    Count capacity = 0;
  };

  Values group_, cell_;
  std::vector<std::vector<Node>> members_;
  std::vector<Cell> cells_;
};

}  // namespace ccm
