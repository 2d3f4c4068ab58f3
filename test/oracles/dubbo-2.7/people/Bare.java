package people;

/** A service with no interface, whose definition has the methods of Object too. */
public class Bare {
    public String ping() {
        return "pong";
    }
}
