"""Nav2's actions. Only these modules need `nav2_msgs`."""
