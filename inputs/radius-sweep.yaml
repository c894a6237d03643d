# One input for every radius, at one chemical potential: the activity is quoted at R = 7 and
# scales with the area, and the windows are chosen to suit each sphere.
#   jobscripts/submit.sh radius-sweep inputs/radius-sweep.yaml
#   mpirun -n 8 spherenuc-mpi inputs/radius-sweep.yaml --set surface.radius=5
surface:
  shape: sphere
  radius: 7
ensemble:
  temperature: 0.40
  activity: 20.90
  reference_radius: 7
umbrella:
  targets: auto
run:
  equilibration: 1e7
  production: 1e8
