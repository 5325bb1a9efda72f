# Section 4.2 of Hosanagar and Tan (2012): two, four and five caches, several sizes and several
# assignments. Put the IRCache file's path under logs to run it on that.
logs:
  - generate: ircache
seeds: 3
delay: 0..1..0.2
# The paper discards 25,000 requests at each cache, which some assignments to five do not have.
warmup: 10%

experiments:
  - label: policies
    caches: [2, 4, 5]
    size: [1200x, 2400x, 4800x]
    policy: [isolated, icp, carp, two-exit:dup=0..1..0.25]
  - label: table4
    command: table4
    size:
      - 2400x/4800x
      - 1200x/1600x/2000x/2400x
      - 2400x/3200x/4000x/4800x
      - 2400x/3000x/3600x/4200x/4800x
