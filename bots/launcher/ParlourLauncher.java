import java.io.File;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.net.URLDecoder;
import java.net.URLEncoder;
import java.util.Arrays;
import java.util.Collections;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;

/**
 * This class runs an AI that has no main, because RoboRally's original server loaded it itself.
 *
 * <pre>
 * ParlourLauncher JAR                                  prints the JAR's profiles, one on each line
 * ParlourLauncher JAR PROFILE HOST PORT NAME GAME      plays a game with that profile
 * </pre>
 *
 * JAR and the profiles are URL-encoded. The class file beside this one is shipped, because a Java
 * runtime has no compiler. Run `make launcher` to compile it again.
 */
public final class ParlourLauncher extends ThreadGroup {
    private volatile boolean failed;

    private ParlourLauncher() {
        super("ai");
    }

    public static void main(String[] args) throws Exception {
        File jar = new File(URLDecoder.decode(args[0], "UTF-8"));
        ParlourLauncher group = new ParlourLauncher();
        ClassLoader loader = new URLClassLoader(new URL[] {jar.toURI().toURL()});
        Thread first = new Thread(group, () -> group.launch(jar, loader, args));
        first.setContextClassLoader(loader);
        first.start();
        first.join();
        // An AI may use only daemon threads, since the original server kept the JVM running.
        while (group.activeCount() > 0) {
            Thread.sleep(100);
        }
        if (group.failed) {
            System.exit(1);
        }
    }

    @Override
    public void uncaughtException(Thread thread, Throwable error) {
        failed = true;
        error.printStackTrace();
    }

    private void launch(File jar, ClassLoader loader, String[] args) {
        try {
            Class<?> creator = creatorIn(jar, loader);
            if (args.length == 1) {
                list(creator);
            } else {
                play(creator, args);
            }
        } catch (InvocationTargetException error) {
            error.getCause().printStackTrace();
            System.exit(1);
        } catch (Exception | LinkageError error) {
            error.printStackTrace();
            System.exit(1);
        }
    }

    private static void list(Class<?> creator) throws Exception {
        PrintStream out = new PrintStream(new FileOutputStream(FileDescriptor.out), true);
        for (String profile : (String[]) profilesMethod(creator).invoke(null)) {
            out.println("\nparlour-profile " + URLEncoder.encode(profile, "UTF-8"));
        }
        Runtime.getRuntime().halt(0); // This also ends any threads that the AI has started.
    }

    private void play(Class<?> creator, String[] args) throws Exception {
        String password = System.getenv().getOrDefault("PARLOUR_BOT_PASSWORD", "");
        String profile = URLDecoder.decode(args[1], "UTF-8");
        Object[] all = {profile, args[2], Integer.valueOf(args[3]), password, args[4], args[5], ""};
        profilesMethod(creator).invoke(null); // The original server always calls this first.
        Method create = createMethod(creator);
        Object complaint = create.invoke(null, Arrays.copyOf(all, create.getParameterCount()));
        if (complaint instanceof String && !complaint.equals("")) {
            System.err.println(complaint);
            failed = true;
        }
    }

    private static Class<?> creatorIn(File jar, ClassLoader loader) throws Exception {
        LinkageError unloadable = null;
        try (JarFile file = new JarFile(jar)) {
            for (JarEntry entry : Collections.list(file.entries())) {
                String path = entry.getName();
                if (!path.endsWith(".class") || path.contains("-")) { // Skip module-info, META-INF.
                    continue;
                }
                String name = path.substring(0, path.length() - 6).replace('/', '.');
                try {
                    Class<?> candidate = Class.forName(name, false, loader);
                    if (createMethod(candidate) != null && profilesMethod(candidate) != null) {
                        return candidate;
                    }
                } catch (LinkageError error) { // This matters only if no other class fits.
                    unloadable = error;
                } catch (ClassNotFoundException | SecurityException error) {
                    continue;
                }
            }
        }
        System.err.println("no class has the static methods getAiProfiles and createAIClient"
                + (unloadable == null ? "" : ", and one cannot be loaded: " + unloadable));
        System.exit(1);
        return null;
    }

    /** The original server's documents say getAiProfiles, but its code calls getAIProfiles. */
    private static Method profilesMethod(Class<?> type) {
        Method documented = staticMethod(type, "getAiProfiles");
        return documented != null ? documented : staticMethod(type, "getAIProfiles");
    }

    /** The original's documents list a seventh parameter that its code lacks. We pass it empty. */
    private static Method createMethod(Class<?> type) {
        Class<?> s = String.class;
        Method six = staticMethod(type, "createAIClient", s, s, int.class, s, s, s);
        return six != null ? six : staticMethod(type, "createAIClient", s, s, int.class, s, s, s, s);
    }

    private static Method staticMethod(Class<?> type, String name, Class<?>... parameters) {
        try {
            Method method = type.getMethod(name, parameters);
            if (!Modifier.isStatic(method.getModifiers())) {
                return null;
            }
            method.setAccessible(true);
            return method;
        } catch (NoSuchMethodException absent) {
            return null;
        }
    }
}
