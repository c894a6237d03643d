# An unbiased canonical run, for snapshots and the liquid's Voronoi density. runs.txt sets N.
surface:
  radius: 7
ensemble:
  temperature: 0.40
  particles: 250
run:
  equilibration: 5e7
  production: 2e8
