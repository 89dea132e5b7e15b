\ The slack s is never used, but its penalty sets the scale of the costs.
Minimize multi-objectives
 first: x + 1e10 s
 second: y + 1e10 s
Subject To
 x + 3 y + s >= 3
 3 x + y + s >= 3
End
