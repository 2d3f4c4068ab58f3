package oracle;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import java.lang.invoke.MethodType;
import java.lang.reflect.Array;
import java.lang.reflect.Field;
import java.lang.reflect.Modifier;
import java.lang.reflect.ParameterizedType;
import java.lang.reflect.Type;
import java.math.BigDecimal;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Date;
import java.util.HashMap;
import java.util.Map;
import java.util.TreeMap;

/** A value as the code that declared its type finds it. The same data gives the same JSON, whatever classes hold it. */
public final class Dump {
    static final Gson GSON = new GsonBuilder().serializeNulls().create();

    /** `service` declares the type, as the result of its method `fetch`. */
    public static String of(Object value, Class<?> service) {
        try {
            return GSON.toJson(data(value, service.getMethod("fetch", int.class).getGenericReturnType(), Map.of()));
        } catch (ReflectiveOperationException failure) {
            throw new AssertionError(failure);
        }
    }

    private static Object data(Object value, Type declared, Map<Type, Type> variables) throws IllegalAccessException {
        if (value == null) return null;
        var type = variables.getOrDefault(declared, declared);
        var raw = type instanceof ParameterizedType generic ? (Class<?>) generic.getRawType() : (Class<?>) type;
        var arguments = type instanceof ParameterizedType generic ? generic.getActualTypeArguments() : new Type[0];
        if (!MethodType.methodType(raw).wrap().returnType().isInstance(value)) {
            return "a " + value.getClass().getName() + " in place of " + raw.getName();
        }

        var items = new ArrayList<>();
        if (raw.isArray()) {
            for (int i = 0; i < Array.getLength(value); i++) items.add(data(Array.get(value, i), raw.getComponentType(), variables));
            return items;
        }
        if (value instanceof Collection<?> collection) {
            for (var item : collection) items.add(data(item, arguments[0], variables));
            return items;
        }
        if (value instanceof Map<?, ?> map && arguments.length == 2) {
            for (var entry : map.entrySet()) {
                items.add(data(entry.getKey(), arguments[0], variables));
                items.add(data(entry.getValue(), arguments[1], variables));
            }
            return items;
        }
        if (value instanceof Enum || value.getClass().getName().startsWith("java.")) return text(value);

        var bound = new HashMap<Type, Type>();
        for (int i = 0; i < arguments.length; i++) bound.put(raw.getTypeParameters()[i], arguments[i]);
        var fields = new TreeMap<String, Object>();
        for (var owner = value.getClass(); !owner.getName().startsWith("java."); owner = owner.getSuperclass()) {
            for (Field field : owner.getDeclaredFields()) {
                if (Modifier.isStatic(field.getModifiers())) continue;
                field.setAccessible(true);
                fields.put(field.getName(), data(field.get(value), field.getGenericType(), bound));
            }
        }
        return fields;
    }

    private static String text(Object value) {
        if (value instanceof Date date) return LocalDateTime.ofInstant(date.toInstant(), ZoneId.systemDefault()).toString();
        if (value instanceof Double || value instanceof Float) return text(BigDecimal.valueOf(((Number) value).doubleValue()));
        return value instanceof BigDecimal number ? number.stripTrailingZeros().toPlainString() : value.toString();
    }
}
