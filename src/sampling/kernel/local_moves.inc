// The Metropolis loop over displacements, insertions and deletions. LocalMoves gives the rules.
//
// A trial is accepted if dU < T e + gain, where e = -ln(uniform), so NaN and infinity reject.
// Positions are proposed a batch ahead, in vectors. If an earlier trial of the batch changes what
// a later one assumed, that one is proposed again from the same random numbers. So the chain is
// exactly that of one trial after another.

/// Uniform on 0 ... count - 1, and 0 if there is none.
HWY_INLINE int below(std::uint32_t bits, int count) {
  return static_cast<int>(std::uint64_t{bits} * static_cast<std::uint32_t>(count) >> 32);
}

/// A uniform one of `now` particles that mostly equals `early`, a uniform one of `then`.
/// If now > then, `early` stands with probability then / now, and otherwise a newcomer is chosen.
/// If now < then, `early` stands if it still exists, and otherwise the choice is made again.
HWY_INLINE int choose_again(int early, int then, int now, std::uint32_t bits) {
  const int fresh = below(bits, now);
  return early < now && fresh < then ? early : fresh;
}

struct Proposals {
  SiteBatch from, to;
  int particle[batch];
  std::uint32_t patch[batch];
};

/// Random integers up to `last_displace` displace; the others insert if odd, and else delete.
HWY_INLINE std::uint32_t last_displace(const LocalMoves& moves) {
  return 2 * static_cast<std::uint32_t>(std::max(1.0, moves.displace_share * 0x1p31) - 1) + 1;
}

/// Fills in `to` and `patch` for trials first ... end - 1, which must be whole vectors.
template <class Shape>
HWY_NOINLINE void propose(const Shape& shape, float step, std::uint32_t displace_up_to,
                          const Grid& grid, const Draws& draws, int first, int end, Proposals& p) {
  for (int t = first; t < end; t += lanes()) {
    const Bits kind = hn::LoadU(du, draws.kind + draws.next + t);
    const auto inserts =
        hn::And(hn::Gt(kind, hn::Set(du, displace_up_to)), hn::TestBit(kind, hn::Set(du, 1)));
    hn::Store(hn::Load(df, p.from.x + t), df, p.to.x + t);
    hn::Store(hn::Load(df, p.from.y + t), df, p.to.y + t);
    hn::Store(hn::Load(df, p.from.z + t), df, p.to.z + t);
    shape.propose(p.to, t, hn::RebindMask(df, inserts), step, draws, draws.next + t);
    shape.chart(p.to, t);
  }
  for (int t = first; t < end; ++t) {
    p.patch[t] = grid.patch(p.to.across[t], p.to.along[t]);
    hwy::Prefetch(grid.reach(p.patch[t]).cells());
  }
}

template <class Shape, class Pair>
std::int64_t run_local_moves(const Shape& shape, const Pair& pair, const LocalMoves& moves,
                             std::int64_t steps, CellList& cells, Draws& draws,
                             SearchScratch& scratch, double& total_energy, TrialCounts& trials) {
  const std::uint32_t displace_up_to = last_displace(moves);
  const float temperature = moves.temperature;
  const float* const gain = moves.gain.data();

  double energy = total_energy;
  Proposals p;
  std::int64_t done = 0;
  while (done < steps) {
    const int size_then = cells.size();
    if (!moves.gain.empty() && std::ssize(moves.gain) <= size_then + batch) break;
    if (draws.next == Draws::capacity) draws.refill();
    const int count = static_cast<int>(
        std::min<std::int64_t>(std::min(batch, Draws::capacity - draws.next), steps - done));
    const int first_draw = draws.next;
    for (int t = 0; t < batch; ++t) {
      p.particle[t] = below(draws.pick[first_draw + t], size_then);
      p.from.set(t, size_then > 0 ? cells[p.particle[t]].site.point : Point{1e3F, 0, 0});
    }
    propose(shape, moves.step, displace_up_to, cells.grid(), draws, 0, batch, p);

    const Search search(shape, pair, cells, scratch);
    const int layout = cells.layout();
    int t = 0;
    for (; t < count && cells.layout() == layout; ++t) {
      const int draw = first_draw + t, size = cells.size();
      const float allowance = temperature * draws.exponential[draw];
      const int i = choose_again(p.particle[t], size_then, size, draws.second_pick[draw]);
      if (draws.kind[draw] <= displace_up_to) {
        ++trials.attempted[displace];
        if (size == 0) continue;
        const Point from = cells[i].site.point;
        if (HWY_UNLIKELY(from != p.from.point(t))) {
          p.from.set(t, from);
          const int first = t - t % lanes();
          propose(shape, moves.step, displace_up_to, cells.grid(), draws, first, first + lanes(),
                  p);
        }
        const float change = search.change(from, cells[i].patch, p.to.point(t), p.patch[t], i);
        if (!(change < allowance)) continue;
        cells.move(i, p.to.site(t), p.patch[t]);
        energy += change;
        ++trials.accepted[displace];
      } else if (draws.kind[draw] % 2 == 1) {
        ++trials.attempted[insert];
        const float change = search.energy(p.to.point(t), p.patch[t], -1);
        if (moves.transitions != nullptr) moves.transitions->add_insertion(size, change);
        if (!(change < allowance + gain[size])) continue;
        cells.add(p.to.site(t), p.patch[t]);
        energy += change;
        ++trials.accepted[insert];
      } else {
        ++trials.attempted[remove];
        if (size == 0) continue;
        const float change = -search.energy(cells[i].site.point, cells[i].patch, i);
        if (moves.transitions != nullptr) moves.transitions->add_deletion(size, change);
        if (!(change < allowance - gain[size - 1])) continue;
        cells.remove(i);
        energy += change;
        ++trials.accepted[remove];
      }
    }
    draws.next += t;
    done += t;
  }
  total_energy = energy;
  return done;
}
