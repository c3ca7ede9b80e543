"""The searches of the route with noise. They propose frames, facets and corners, and proof/merging/ decides."""
