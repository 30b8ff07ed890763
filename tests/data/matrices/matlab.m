% a small example
A = [ 4   -1.5  0
     -1.5  2    1/4
      0    .25 -3 ];
