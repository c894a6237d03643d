# One point of the phase diagram. runs.txt sets the shape, T, a rough activity and the seed.
surface:
  radius: 7
ensemble:
  temperature: 0.40
  activity: 21
flat_histogram: auto
run:
  equilibration: 8e6
  production: 6e7
