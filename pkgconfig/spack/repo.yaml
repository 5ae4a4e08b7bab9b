repo:
  namespace: fvdg
