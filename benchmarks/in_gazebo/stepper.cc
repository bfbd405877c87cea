// Steps Gazebo on request, since gz-transport has no Python binding in every install.
//
// Arguments: the world file, and the periods of the odometry and the lidar in seconds.
// Each line of input is "v w steps". It is answered by the messages of those steps, a line each,
// and last by "truth". Gazebo's own remarks go to stderr.

#include <condition_variable>
#include <iomanip>
#include <iostream>
#include <mutex>
#include <sstream>

#include <gz/msgs/Utility.hh>
#include <gz/msgs/contacts.pb.h>
#include <gz/msgs/laserscan.pb.h>
#include <gz/msgs/odometry.pb.h>
#include <gz/msgs/twist.pb.h>
#include <gz/sim/Server.hh>
#include <gz/sim/TestFixture.hh>
#include <gz/sim/Util.hh>
#include <gz/sim/World.hh>
#include <gz/transport/Node.hh>

namespace {
std::mutex mutex;
std::condition_variable arrived;
std::ostringstream lines;
double odometryStamp = 0.0, scanStamp = 0.0;

double seconds(const gz::msgs::Header &header) {
  return header.stamp().sec() + 1e-9 * header.stamp().nsec();
}

void write(const char *kind, double stamp, const gz::math::Pose3d &pose) {
  lines << kind << ' ' << stamp << ' ' << pose.X() << ' ' << pose.Y() << ' ' << pose.Yaw();
}

void onOdometry(const gz::msgs::Odometry &message) {
  std::lock_guard lock(mutex);
  odometryStamp = seconds(message.header());
  write("odometry", odometryStamp, gz::msgs::Convert(message.pose()));
  lines << ' ' << message.twist().linear().x() << ' ' << message.twist().angular().z() << '\n';
  arrived.notify_one();
}

void onScan(const gz::msgs::LaserScan &scan) {
  std::lock_guard lock(mutex);
  scanStamp = seconds(scan.header());
  lines << "scan " << scanStamp << ' ' << scan.angle_min() << ' ' << scan.angle_step() << ' '
        << scan.range_min() << ' ' << scan.range_max();
  for (double range : scan.ranges()) lines << ' ' << range;
  lines << '\n';
  arrived.notify_one();
}

void onContacts(const gz::msgs::Contacts &contacts) {
  std::lock_guard lock(mutex);
  for (const auto &contact : contacts.contact())
    if (contact.collision2().name().find("ground_plane") == std::string::npos) lines << "contact\n";
}
}  // namespace

int main(int, char **arguments) {
  const double odometryPeriod = std::stod(arguments[2]), scanPeriod = std::stod(arguments[3]);
  double time = 0.0;
  gz::math::Pose3d truth;
  gz::sim::TestFixture fixture(arguments[1]);
  fixture.OnPostUpdate([&](const auto &info, const auto &entities) {
    const gz::sim::World world(gz::sim::worldEntity(entities));
    time = std::chrono::duration<double>(info.simTime).count();
    truth = gz::sim::worldPose(world.ModelByName(entities, "robot"), entities);
  }).Finalize();

  gz::transport::Node node;
  node.Subscribe("/odom", onOdometry);
  node.Subscribe("/scan", onScan);
  node.Subscribe("/contacts", onContacts);
  auto commands = node.Advertise<gz::msgs::Twist>("/cmd_vel");
  lines << std::setprecision(10);

  double v, w;
  for (int steps; std::cin >> v >> w >> steps;) {
    gz::msgs::Twist command;
    command.mutable_linear()->set_x(v);
    command.mutable_angular()->set_z(w);
    commands.Publish(command);
    fixture.Server()->Run(true, steps, false);

    // Messages come from other threads. Unawaited, they would be late by the machine's load.
    std::unique_lock lock(mutex);
    const auto fresh = [&] {
      return time - odometryStamp < odometryPeriod && time - scanStamp < scanPeriod;
    };
    if (!arrived.wait_for(lock, std::chrono::seconds(60), fresh)) {
      std::cerr << "no odometry or no scan at " << time << " s\n";
      std::_Exit(1);
    }
    write("truth", time, truth);
    std::cout << lines.str() << std::endl;
    lines.str("");
  }
  std::_Exit(0);  // the renderer may hang when it is taken down
}
