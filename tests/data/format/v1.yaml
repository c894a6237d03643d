# The input of v1.h5, a file of format 1 that every later version must read and resume.
# Every default that decides the sampling is spelt out, so that defaults are free to change.
surface: {shape: sphere, radius: 2}
potential: {kind: lennard-jones, cutoff: 2.23, truncation: force-shift}
ensemble: {temperature: 0.45, activity: 2}
flat_histogram:
  windows: [[0, 8], [5, 13]]
clusters: {cutoff: 1.5, every: 100}
moves: {displace: 1, insert_delete: 2, collective: 0.1}
run: {equilibration: 4000, production: 4000, exchange_every: 400, seed: 1}
output: {energy_bin: 0.5, trajectory_every: 400, trajectory_frames: 4}
