"""Read files that were cut off. `rosbags` needs their index, which is written last."""
