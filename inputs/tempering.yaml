# The phase diagram by tempering. The activities lie near coexistence, and the ladder reaches above
# the critical point, where configurations change phase freely.
#   mpirun -n 12 spherenuc-mpi tempering.yaml
#   spherenuc coexistence tempering.h5
surface:
  radius: 7
ensemble:
  temperature: [0.36, 0.368, 0.376, 0.384, 0.392, 0.40, 0.408, 0.416, 0.424, 0.432]
  activity: [11.72, 13.30, 15.00, 16.80, 18.71, 20.73, 22.85, 25.08, 27.4, 29.8]
run:
  equilibration: 5e7
  production: 1e9
  seed: 1
