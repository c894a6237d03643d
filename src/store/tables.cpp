#include "store/tables.hpp"

#include "store/columns.hpp"

/// An accessor for a field of a StateRecord, constant or not.
#define FIELD(path) ([=](auto& record) -> auto& { return record.path; })

namespace spherenuc::store {
namespace {

/// This stops compiling when a record gains a field, which must then be listed below.
[[maybe_unused]] void count_fields(const StateRecord& record) {
  const auto& [walker, tuning, measured] = record;
  [[maybe_unused]] const auto& [w1, w2, w3] = walker;
  [[maybe_unused]] const auto& [t1, t2, t3, t4, t5] = tuning;
  [[maybe_unused]] const auto& [m1, m2, m3, m4, m5, m6, m7, m8, m9, m10] = measured;
}

Table totals() {
  return StateTable({"/results/totals", "Production totals, by state"})
      .add({"samples", "Measurements taken"}, FIELD(measured.samples))
      .add({"round_trips", "Walkers back from the far end of the ladder (end states only)"},
           FIELD(measured.round_trips))
      .add({"second_cluster_samples", "Samples with a second large cluster"},
           FIELD(measured.second_cluster_samples))
      .add({"energy_drift", "Largest gap between the running energy and a fresh sum", "epsilon"},
           FIELD(measured.energy_drift));
}

Table trials() {
  StateTable table({"/results/trials", "Production trials, by state; a swap is with the next up"});
  for (int kind = 0; kind < trial_kinds; ++kind) {
    const std::string name(trial_names[kind]);
    table.add({name + "_attempted", "Trials made"}, FIELD(measured.trials.attempted[kind]));
    table.add({name + "_accepted", "Trials accepted"}, FIELD(measured.trials.accepted[kind]));
  }
  return table;
}

/// The columns that all sparse histograms have.
template <class Get>
auto histogram(hdf5::Label label, bool ReadOptions::*wanted, Get blocks, hdf5::Label first,
               hdf5::Label second, const std::string& counted) {
  NestedTable table(std::move(label), {"block", "Block of time, from 0"}, blocks, std::identity{},
                    [](const StateRecord& record) { return block_count(record.measured.samples); });
  table.wanted = wanted;
  table.add(std::move(first), &Bin::first)
      .add(std::move(second), &Bin::second)
      .add({"count", counted + " in the bin"}, &Bin::count)
      .add({"sum_e", "Sum of the total energy E over those counts", "epsilon"}, &Bin::sum_e)
      .add({"sum_ee", "Sum of E^2", "epsilon^2"}, &Bin::sum_ee);
  return table;
}

Table particles_energy() {
  return histogram({"/results/particles_energy", "Occupied bins of the (N, E) histogram"},
                   &ReadOptions::particles_energy, FIELD(measured.particles_energy),
                   {"particles", "N"}, {"energy_index", "floor(E / energy_bin)"}, "Samples");
}

Table largest_cluster() {
  return histogram({"/results/largest_cluster", "Occupied bins of the (n_max, N) histogram"},
                   &ReadOptions::largest_cluster, FIELD(measured.largest_cluster),
                   {"largest", "n_max, the size of the largest cluster"}, {"particles", "N"},
                   "Samples");
}

Table other_clusters() {
  return histogram({"/results/other_clusters", "Sizes of all clusters but the one largest"},
                   &ReadOptions::other_clusters, FIELD(measured.other_clusters),
                   {"order_parameter", "What the bias acts on: n_max, or N in a flat window"},
                   {"size", "n, the size of the cluster"}, "Clusters")
      .add({"sum_n", "Sum of N over those counts"}, &ClusterBin::sum_n)
      .add({"sum_nn", "Sum of N^2"}, &ClusterBin::sum_nn)
      .add({"sum_ne", "Sum of N E", "epsilon"}, &ClusterBin::sum_ne);
}

Table trace() {
  return ListTable({"/results/trace", "A thinned time series"}, FIELD(measured.trace))
      .add({"step", "Production steps made"}, &TracePoint::step)
      .add({"energy", "E", "epsilon"}, &TracePoint::energy)
      .add({"particles", "N"}, &TracePoint::particles)
      .add({"largest", "n_max"}, &TracePoint::largest)
      .add({"walker", "The state in which this configuration started"}, &TracePoint::walker);
}

Table frames() {
  ListTable table({"/results/frames", "The trajectory's frames"}, FIELD(measured.frames));
  table.wanted = &ReadOptions::frames;
  return table.add({"step", "Production steps made"}, &Frame::step);
}

Table frame_particles() {
  NestedTable table({"/results/frame_particles", "The particles of the trajectory's frames"},
                    {"frame", "The state's frame, from 0"}, FIELD(measured.frames),
                    &Frame::positions,
                    [](const StateRecord& record) { return record.measured.frames.size(); });
  table.wanted = &ReadOptions::frames;
  return table.add({"position", "x, y, z", "r_m"});
}

Table flat_weights() {
  return ListTable({"/results/flat_weights", "The bias of a flat window"},
                   FIELD(tuning.flat_weights))
      .add({"eta", "eta(N) for N = lowest ... highest; it adds to the reduced energy", "k_B T"});
}

Table walkers() {
  return StateTable({"/checkpoint/states", "Each state's walker and tuning"})
      .add({"walker", "The state in which this configuration started"}, FIELD(walker.id))
      .add({"last_end", "The end of the ladder it last touched: -1, +1, or 0 for neither"},
           FIELD(walker.last_end))
      .add({"step", "r_max of a displacement", "r_m"}, FIELD(tuning.step))
      .add({"collective_step", "r_max of a collective move", "r_m"}, FIELD(tuning.collective_step))
      .add({"segment", "Steps between tests of the umbrella"}, FIELD(tuning.segment));
}

Table particles() {
  return ListTable({"/checkpoint/particles", "Each state's latest configuration"},
                   FIELD(walker.positions))
      .add({"position", "x, y, z", "r_m"});
}

Table transitions() {
  return ListTable({"/checkpoint/transitions", "The transition matrix of a flat window"},
                   FIELD(tuning.transitions))
      .add({"value", "For each N: summed acceptance and trials, of insertions then deletions"});
}

}  // namespace

const std::vector<Table>& tables() {
  // The histograms need the totals, and the frames' particles need the frames.
  static const std::vector<Table> all{totals(),          trials(),          particles_energy(),
                                      largest_cluster(), other_clusters(),  trace(),
                                      frames(),          frame_particles(), flat_weights(),
                                      walkers(),         particles(),       transitions()};
  return all;
}

std::uint64_t block_count(std::uint64_t samples) {
  return samples == 0 ? 0 : (samples - 1) / block_length(samples) + 1;
}

hdf5::Selection rows_of(const Offsets& offsets, int first, int stride) {
  hdf5::Selection rows;
  for (std::size_t state = first; state + 1 < offsets.size(); state += stride) {
    rows.add(offsets[state], offsets[state + 1]);
  }
  return rows;
}

}  // namespace spherenuc::store
