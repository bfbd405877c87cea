"""From the files of a recording to the robot's inputs. All use of `rosbags` and `mcap` is here."""
