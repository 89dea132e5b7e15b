\ Which depots should open? Each has a rent and a capacity, and 10 loads must go out.
minimize
  cost:     12 north + 20 centre + 9 south + from_north + 2 from_centre + from_south
  distance: 7 from_north + 2 from_centre + 5 from_south
subject to
  demand:      from_north + from_centre + from_south = 10
  north_room:  from_north - 10 north <= 0
  centre_room: from_centre - 8 centre <= 0
  south_room:  from_south - 6 south <= 0
binary
  north centre south
end
