\ A workshop plans a week's tables and chairs. Which of its limits really matter?
Maximize
 profit: 70 tables + 30 chairs
Subject To
 timber:      4 tables +     chairs <= 100
 carpentry:   2 tables +     chairs <= 60
 finishing:     tables +     chairs <= 45
 orders:                     chairs >= 5
 warehouse:   3 tables +   2 chairs <= 150
 varnish:   0.5 tables + 0.2 chairs <= 20
 bench_time:  4 tables +   2 chairs <= 120
 delivery:    3 tables +     chairs <= 80
Bounds
 0 <= tables
 0 <= chairs
End
