package people;

import java.util.List;
import java.util.Map;

/** Types that are used twice, refer to each other, sit in a map, or are reached through an odd field name. */
public interface Users {
    enum Role { OWNER, GUEST }

    class User {
        Long id;
        String name;
        Role role;
        Team team;
        User mentor;
        Map<String, Address> addresses;
        Map<String, ?> extras;

        class Session {
            Long expires;
        }
    }

    class Team {
        Long id;
        User lead;
        List<User> members;
        Address home$office;
        Badge 徽章;
    }

    class Address {
        String city;
        int[] zip;
    }

    class Badge {
        short level;
    }

    interface Admin {
        Team teamOf(User.Session session, Badge badge);
    }

    User find(Long id);

    Address move(User user, Address address);

    void rename(Team team, String name);
}
