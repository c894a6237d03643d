# The barrier to condensation on a small sphere, in about a minute on two cores.
surface:
  shape: sphere
  radius: 4
ensemble:
  temperature: 0.40
  activity: 6.8245  # 20.90 at R = 7, scaled with the area.
umbrella:
  targets: {from: 0, to: 200, count: 26}
run:
  equilibration: 1e6
  production: 3e7
  seed: 1
