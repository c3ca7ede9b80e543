\ The orders need more oven time than there is, so no plan exists.
Maximize
 takings: 3 loaves + 5 cakes
Subject To
 oven:        loaves + 2 cakes <= 40
 flour:   0.5 loaves + 0.3 cakes <= 30
 loaf_orders: loaves >= 25
 cake_orders: cakes >= 10
 shelves:     loaves + cakes <= 60
End
