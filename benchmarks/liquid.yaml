# The liquid of the speed table. run.py changes it for the other rows.
surface:
  radius: 7
ensemble:
  temperature: 0.40
  particles: 520
moves:
  displace: 1
run:
  equilibration: 1e7
  production: 1e8
  seed: 1
