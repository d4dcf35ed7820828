# The paper's 15 robots agree on a meeting point, and gather in a ring around it.
alpha: 0.18920662673760683
mixing: accelerated
motion: {}
robots:
  r1: {start: [-4.2, 0.2, -2.2]}
  r2: {start: [-3.2, 1.3, 2.1]}
  r3: {start: [-3.1, -1.0, 1.6]}
  r4: {start: [-2.0, 1.9, -1.5]}
  r5: {z: 0, start: [-1.0, -0.2, -0.0]}
  r6: {start: [-0.4, 2.6, -0.3]}
  r7: {start: [0.9, 1.5, 0.9]}
  r8: {start: [1.8, 3.0, 1.7]}
  r9: {start: [2.3, 0.9, -2.4]}
  r10: {start: [3.7, 2.2, -2.8]}
  r11: {start: [0.3, -1.8, 2.0]}
  r12: {start: [-0.9, -3.2, -0.4]}
  r13: {start: [0.9, -3.4, 1.6]}
  r14: {start: [2.6, -2.9, -3.0]}
  r15: {start: [2.2, -1.2, -0.3]}
links:
  - [r1, r2]
  - [r1, r3]
  - [r2, r3]
  - [r2, r4]
  - [r2, r5]
  - [r3, r4]
  - [r3, r5]
  - [r4, r5]
  - [r4, r6]
  - [r5, r6]
  - [r5, r7]
  - [r5, r9]
  - [r5, r11]
  - [r6, r7]
  - [r6, r8]
  - [r7, r8]
  - [r7, r9]
  - [r8, r9]
  - [r8, r10]
  - [r9, r10]
  - [r11, r12]
  - [r11, r13]
  - [r11, r14]
  - [r11, r15]
  - [r12, r13]
  - [r13, r14]
  - [r13, r15]
  - [r14, r15]
