door: {x: 1.5, y: 0, theta: 0}
desk: [1.5, -2, -1.5708]
