\ A toy cell. It respires glucose or ferments it, and grows on the energy.
maximize
  goal: growth
subject to
  carbon: glucose - respiration - fermentation - growth = 0
  energy: 6 respiration + 2 fermentation - 4 growth >= 2
  air:    oxygen - 2 respiration = 0
  waste:  acetate - fermentation = 0
bounds
  glucose <= 10
  oxygen <= 6
end
