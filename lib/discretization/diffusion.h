/* The diffusion: K on each side of each face, and its volume term. */
#ifndef FVDG_DISCRETIZATION_DIFFUSION_H
#define FVDG_DISCRETIZATION_DIFFUSION_H

#include "discretization/flow/flow.h"
#include "problem/problem.h"

typedef struct fvdg_diffusion {
  fvdg_term term;
  const fvdg_mesh *mesh;

  /* One tensor, or else two entries for each face point and face, the first cell's first. */
  double tensor[9];
  double *conormals;   /* K n, along the face's normal */
  double *along_paths; /* the harmonic mean of n . K n from the site to its projection on the face */

  double *transmissibilities; /* of each face of an owned cell; null for one tensor */
  double *penalties;          /* of the same faces, apart from K; see penalty.h. Null if K is zero */

  double *blocks;     /* for each owned cell, the integrals of K grad phi_j . grad phi_i; null if K is zero */
  double greatest;    /* of n . K n */
  bool is_everywhere; /* K is one positive number */
} fvdg_diffusion;

/* The flow matters only if there are dispersivities. Collective. */
fvdg_status fvdg_diffusion_create(const fvdg_flow *flow, const fvdg_problem *problem, fvdg_diffusion **out);

/* conduction.c */

/* The harmonic mean of n . K n between the site of a face's first or second cell and the face. */
double fvdg_path_diffusion(const fvdg_diffusion *diffusion, fvdg_index face, int index);

/* The two-point transmissibility of a face between two FV cells, or of an FV cell's Dirichlet face. */
double fvdg_transmissibility(const fvdg_diffusion *diffusion, fvdg_index face);

/* Gives K n, with n the face's unit normal and K as on the cell's side of it. */
void fvdg_conormal(const fvdg_diffusion *diffusion, fvdg_index cell, fvdg_index face, double *conormal);

/* The distance from a cell's site to the plane of its face, kept away from zero, and the site's projection on that
   plane as an offset from the cell's centroid. */
double fvdg_project_site(const fvdg_mesh *mesh, fvdg_index cell, fvdg_index face, double *offset);

#endif
