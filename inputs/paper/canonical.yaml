# The free energy of a droplet among a fixed number of particles. runs.txt sets N and the seed.
surface:
  radius: 7
ensemble:
  temperature: 0.40
  particles: 250
umbrella:
  targets: auto
run:
  equilibration: 5e6
  production: 3e7
