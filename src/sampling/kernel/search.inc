// The energy of one particle with its neighbours.
//
// About one slot in six of the trays in reach lies within the cut-off. So a first pass only finds
// squared distances and packs those in range; the potential then runs on one or two full vectors.

struct SearchScratch {
  std::vector<float> squares;
  std::vector<std::int32_t> particles;
  std::vector<Contact> contacts;
};

/// Calls visit(index of a tray) for the first `count` cells of a reach.
template <class Visit>
HWY_INLINE void for_each_tray(Grid::Reach reach, int count, int depth, const Visit& visit) {
  const std::uint16_t* cell = reach.cells();
  const std::uint16_t* const end = cell + count;
  if (HWY_LIKELY(depth == 1)) {
    do {
      visit(*cell);
    } while (++cell != end);
    return;
  }
  for (; cell != end; ++cell) {
    for (int layer = 0; layer < depth; ++layer) visit(*cell * depth + layer);
  }
}

/// A view of a cell list, valid while its layout stays the same.
template <class Shape, class Pair>
class Search {
 public:
  Search(const Shape& shape, const Pair& pair, const CellList& cells, SearchScratch& scratch)
      : shape_(shape),
        pair_(pair),
        first_patch_(cells.grid().reach(0)),
        trays_(cells.trays()),
        depth_(cells.depth()),
        room_((cells.grid().longest_reach() * depth_ + 1) * Tray::slots) {
    if (scratch.squares.size() < 2U * room_) scratch.squares.resize(2 * room_);
    squares_ = scratch.squares.data();
  }

  HWY_INLINE float energy(Point p, std::uint32_t patch, int self) const {
    return sum_of(energies(squares_, gather(p, patch, self, squares_)));
  }

  HWY_INLINE float change(Point from, std::uint32_t from_patch, Point to, std::uint32_t to_patch,
                          int self) const {
    const int before = gather(from, from_patch, self, squares_);
    const int after = gather(to, to_patch, self, squares_ + room_);
    return sum_of(hn::Sub(energies(squares_ + room_, after), energies(squares_, before)));
  }

  std::span<const Contact> contacts(Point p, std::uint32_t patch, int self,
                                    SearchScratch& scratch) const {
    if (scratch.particles.size() < 1U * room_) {
      scratch.particles.resize(room_);
      scratch.contacts.resize(room_);
    }
    const int count = gather<true>(p, patch, self, squares_, scratch.particles.data());
    for (int i = 0; i < count; i += lanes())
      hn::StoreU(first(squares_ + i, count - i), df, squares_ + i);
    for (int i = 0; i < count; ++i) scratch.contacts[i] = {scratch.particles[i], squares_[i]};
    return {scratch.contacts.data(), static_cast<std::size_t>(count)};
  }

 private:
  /// Packs the squared distances to all particles in range but `self`, and returns their number.
  template <bool with_particles = false>
  HWY_INLINE int gather(Point p, std::uint32_t patch, int self, float* HWY_RESTRICT squares,
                        std::int32_t* particles = nullptr) const {
    const Grid::Reach reach = first_patch_.offset(patch);
    std::size_t count = 0;
    for_each_tray(reach, reach.for_energy(), depth_, [&](std::size_t index) HWY_ATTR {
      const Tray& tray = trays_[index];
      for (int slot = 0; slot < Tray::slots; slot += lanes()) {
        const Floats s = shape_.squared_distances(p, tray, slot);
        const Ints particle = hn::Load(di, tray.particle + slot);
        const Mask near = hn::And(hn::RebindMask(df, hn::Ne(particle, hn::Set(di, self))),
                                  hn::Lt(s, all(pair_.cutoff_s)));
        if constexpr (with_particles) pack(di, particle, near, particles + count);
        count += pack(df, s, near, squares + count);
      }
    });
    return static_cast<int>(count);
  }

  /// The pair energies of the first `count` squares of a vector, and zero in the other lanes.
  HWY_INLINE Floats first(const float* squares, int count) const {
    const Mask filled = hn::RebindMask(df, hn::Lt(hn::Iota(di, 0), hn::Set(di, count)));
    return hn::IfThenElseZero(
        filled, pair_(hn::IfThenElse(filled, hn::LoadU(df, squares), all(pair_.cutoff_s))));
  }

  /// A tray's worth at a time, which nearly always is all, so that the branch is predicted.
  HWY_INLINE Floats energies(const float* squares, int count) const {
    Floats sum = first(squares, count);
    for (int i = lanes(); i < Tray::slots; i += lanes()) {
      sum = hn::Add(sum, first(squares + i, count - i));
    }
    for (int i = Tray::slots; HWY_UNLIKELY(i < count); i += lanes()) {
      sum = hn::Add(sum, first(squares + i, count - i));
    }
    return sum;
  }

  Shape shape_;
  Pair pair_;
  Grid::Reach first_patch_;
  const Tray* trays_;
  int depth_, room_;
  float* squares_;
};
