// A batch of local trials, worked out ahead on the configuration as it stands.
//
// Independent trials overlap in the processor, where one after another would wait on each decision.
// A trial goes stale if an earlier one of its batch changes anything within its range; it is then
// worked out again from the same random numbers. So the chain is exactly the serial one.

/// Uniform on 0 ... count - 1, and 0 if there is none.
HWY_INLINE int below(std::uint32_t bits, int count) {
  return static_cast<int>(std::uint64_t{bits} * static_cast<std::uint32_t>(count) >> 32);
}

template <class Shape, class Pair>
class TrialBatch {
 public:
  alignas(64) std::int32_t kind[batch];  ///< A Trial.
  int particle[batch];                   ///< Unused by an insertion.
  float change[batch];                   ///< dU.
  SiteBatch to;                          ///< For a deletion, the particle's own position.
  std::uint32_t patch[batch];            ///< Of `to`.

  TrialBatch(const Shape& shape, const Pair& pair, const LocalMoves& moves, const CellList& cells,
             const Draws& draws, std::vector<float>& scratch)
      : shape_(shape),
        pair_(pair),
        step_(moves.step),
        displace_up_to_(
            2 * static_cast<std::uint32_t>(std::max(1.0, moves.displace_share * 0x1p31) - 1) + 1),
        cells_(cells),
        draws_(draws),
        scratch_(scratch) {}

  /// Works out the first `count` trials of the draws.
  HWY_INLINE void prepare(int count) {
    const int size = cells_.size();
    for (int t = 0; t < batch; ++t) choose(t, below(draws_.pick[draws_.next + t], size));
    propose(0, batch);
    for (int t = 0; t < batch; t += lanes()) hn::Store(all(Tray::far), df, nearest_change_ + t);
    find_changes(0, count);
  }

  /// Notes that a particle has come to `p`, or left it.
  HWY_INLINE void disturb(Point p) {
    for (int t = 0; t < batch; t += lanes()) {
      const Floats s =
          hn::Min(shape_.squared_distances(p, from_, t), shape_.squared_distances(p, to, t));
      hn::Store(hn::Min(s, hn::Load(df, nearest_change_ + t)), df, nearest_change_ + t);
    }
  }

  HWY_INLINE bool is_disturbed(int t) const { return nearest_change_[t] <= pair_.cutoff_s; }

  /// Works out trial t again, for particle i.
  HWY_NOINLINE void redo(int t, int i) {
    const Point assumed = from_.point(t);
    if (kind[t] != insert) choose(t, i);
    if (kind[t] == displace && from_.point(t) != assumed) {
      propose(t - t % lanes(), t - t % lanes() + lanes());
    }
    find_changes(t, t + 1);
  }

 private:
  HWY_INLINE void choose(int t, int i) {
    particle[t] = i;
    const bool exists = i < cells_.size();
    from_.set(t, exists ? cells_[i].site.point : Point{1e3F, 0, 0});
    from_patch_[t] = exists ? cells_[i].patch : 0;
  }

  /// Fills in `kind`, `to` and `patch` for trials first ... end - 1, which must be whole vectors.
  HWY_NOINLINE void propose(int first, int end) {
    for (int t = first; t < end; t += lanes()) {
      // Random integers beyond those that displace insert if odd, and otherwise delete.
      const Bits bits = hn::LoadU(du, draws_.kind + draws_.next + t);
      const Mask exchanges = hn::RebindMask(df, hn::Gt(bits, hn::Set(du, displace_up_to_)));
      const Mask inserts =
          hn::And(exchanges, hn::RebindMask(df, hn::TestBit(bits, hn::Set(du, 1))));
      const Ints others =
          hn::IfThenElse(hn::RebindMask(di, exchanges), hn::Set(di, remove), hn::Set(di, displace));
      hn::Store(hn::IfThenElse(hn::RebindMask(di, inserts), hn::Set(di, insert), others), di,
                kind + t);

      const std::array<std::pair<float*, float*>, 3> axes{
          {{from_.x + t, to.x + t}, {from_.y + t, to.y + t}, {from_.z + t, to.z + t}}};
      for (const auto& [start, finish] : axes) hn::Store(hn::Load(df, start), df, finish);
      shape_.propose(to, t, inserts, step_, draws_, draws_.next + t);
      // An insertion or a deletion has one end, which then stands for both.
      for (const auto& [start, finish] : axes) {
        const Floats a = hn::IfThenElse(inserts, hn::Load(df, finish), hn::Load(df, start));
        hn::Store(a, df, start);
        hn::Store(hn::IfThenElse(exchanges, a, hn::Load(df, finish)), df, finish);
      }
      shape_.chart(to, t);
    }
    const Grid& grid = cells_.grid();
    for (int t = first; t < end; ++t) {
      patch[t] = grid.patch(to.across[t], to.along[t]);
      hwy::Prefetch(grid.reach(patch[t]).cells());
    }
  }

  HWY_INLINE void find_changes(int first, int end) {
    // The trials that have a start, and those that have a finish, listed without a branch.
    int starts[batch], finishes[batch], start_count = 0, finish_count = 0;
    for (int t = first; t < end; ++t) {
      starts[start_count] = finishes[finish_count] = t;
      start_count += kind[t] != insert ? 1 : 0;
      finish_count += kind[t] != remove ? 1 : 0;
      change[t] = 0;
    }
    Search search(shape_, pair_, cells_, scratch_);
    int ends[2 * batch + 1];
    int queries = ends[0] = 0;
    for (int k = 0; k < start_count; ++k) {
      const int t = starts[k];
      ends[++queries] = search.add(from_.point(t), from_patch_[t], particle[t]);
    }
    for (int k = 0; k < finish_count; ++k) {
      const int t = finishes[k];
      ends[++queries] = search.add(to.point(t), patch[t], kind[t] == insert ? -1 : particle[t]);
    }
    search.evaluate();
    const int* share = ends;
    for (int k = 0; k < start_count; ++k, ++share) {
      change[starts[k]] = -sum_of(search.share(share[0], share[1]));
    }
    for (int k = 0; k < finish_count; ++k, ++share) {
      change[finishes[k]] += sum_of(search.share(share[0], share[1]));
    }
  }

  Shape shape_;
  Pair pair_;
  float step_;
  std::uint32_t displace_up_to_;
  const CellList& cells_;
  const Draws& draws_;
  std::vector<float>& scratch_;

  SiteBatch from_;
  std::uint32_t from_patch_[batch];
  alignas(64) float nearest_change_[batch];  // Squared.
};
