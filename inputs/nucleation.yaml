# The paper's main study: the free energy of a cluster on a sphere of radius 7, in 64 windows.
#   mpirun -n 64 spherenuc-mpi nucleation.yaml
#   spherenuc profile nucleation.h5
surface:
  shape: sphere
  radius: 7
ensemble:
  temperature: 0.40
  activity: 20.90
umbrella:
  targets: {from: 0, to: 595, count: 64}
  strength: 0.024
run:
  equilibration: 2e6
  production: 2e7
