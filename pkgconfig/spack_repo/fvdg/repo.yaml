repo:
  namespace: fvdg
  api: v2.0
