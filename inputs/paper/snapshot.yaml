# One phase at coexistence, held there by a window. runs.txt sets the window.
surface:
  radius: 7
ensemble:
  temperature: 0.38
  activity: 16.2
flat_histogram:
  windows: [[30, 60]]
run:
  equilibration: 4e6
  production: 1e6
