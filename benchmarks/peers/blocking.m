% Least capacity for 1% blocking with 20 places, as an Octave user would find it. Prints the solves a second and the last answer.
pkg load queueing

function excess = blocking_excess(capacity, traffic)
  [~, ~, ~, ~, ~, blocking] = qsmm1k(traffic, capacity, 20);
  excess = blocking - 0.01;
end

traffics = linspace(10e6, 90e6, 1000);
start = cputime;
for traffic = traffics
  capacity = fzero(@(c) blocking_excess(c, traffic), [1.01 * traffic, 2 * traffic]);
end
printf("%.1f %.15g\n", numel(traffics) / (cputime - start), capacity);
