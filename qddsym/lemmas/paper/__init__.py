"""The statements of Kuo and Lidar's paper."""
