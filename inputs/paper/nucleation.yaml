# The main profile, by the paper's own scheme. The three models are fitted to it, and reweighting
# it gives the activity sweep.
surface:
  radius: 7
ensemble:
  temperature: 0.40
  activity: 20.90
umbrella:
  targets: {from: 0, to: 595, count: 64}
  strength: 0.024
run:
  equilibration: 2e6
  production: 6e7
  seed: 1
