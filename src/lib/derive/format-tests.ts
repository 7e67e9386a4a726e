const OCTET = "(?:25[0-5]|2[0-4]\\d|1\\d\\d|[1-9]?\\d)";
const LABEL = "[a-z\\d](?:[a-z\\d-]{0,61}[a-z\\d])?";

/** The parts of a URI, as RFC 3986 has them. */
const uriText = (more: string): string => `(?:[\\w.~!$&'()*+,;=${more}-]|%[\\da-f]{2})*`;
const AUTHORITY = `//(?:${uriText(":")}@)?(?:\\[[\\da-f:.]+\\]|${uriText("")})(?::\\d*)?(?=[/?#]|$)`;
const AFTER_SCHEME = `(?:${AUTHORITY})?${uriText(":@/")}(?:\\?${uriText(":@/?")})?(?:#${uriText(":@/?")})?`;
const SCHEME = "[a-z][a-z\\d+.-]*:";
/** Of a URI template, as RFC 6570 has it. */
const VARIABLE = "\\w+(?::[1-9]\\d{0,3}|\\*)?";

function whole(pattern: string): (text: string) => boolean {
  let expression: RegExp | undefined;
  return (text) => {
    expression ??= new RegExp(`^(?:${pattern})$`, "i");
    return expression.test(text);
  };
}

function isDate(text: string): boolean {
  const time = /^\d{4}-\d\d-\d\d$/.test(text) ? Date.parse(text) : Number.NaN;
  return !Number.isNaN(time) && new Date(time).toISOString().startsWith(text);
}

function isExpression(text: string): boolean {
  try {
    return Boolean(new RegExp(text));
  } catch {
    return false;
  }
}

function isIpv6(text: string): boolean {
  return /^[\da-f:.]+$/i.test(text) && URL.canParse(`http://[${text}]`);
}

/** Brackets can only stand around the host. */
function uriLike(pattern: string): (text: string) => boolean {
  const hasForm = whole(pattern);
  return (text) => hasForm(text) && isIpv6(/\[(.*)\]/.exec(text)?.[1] ?? "::");
}

const isTime = whole("(?:[01]\\d|2[0-3]):[0-5]\\d:[0-5]\\d(?:\\.\\d+)?(?:z|[+-](?:[01]\\d|2[0-3]):[0-5]\\d)");
const isUri = uriLike(`${SCHEME}(?![?#]|$)${AFTER_SCHEME}`);
const isReference = uriLike(`(?:${SCHEME})?${AFTER_SCHEME}`);
const isEmail = whole(`[\\w!#$%&'*+/=?^\`{|}~-]+(?:\\.[\\w!#$%&'*+/=?^\`{|}~-]+)*@(?:${LABEL}\\.)+${LABEL}`);
const isHostname = whole(`(?=.{1,253}$)${LABEL}(?:\\.${LABEL})*\\.?`);
const isBase64 = whole("(?:[a-z\\d+/]{4})*(?:[a-z\\d+/]{2}==|[a-z\\d+/]{3}=)?");

/** Whether a string has a format. These judge strings that were made for another purpose, such as a pattern. */
export const FORMATS: Record<string, (text: string) => boolean> = {
  date: isDate,
  time: isTime,
  "date-time": (text) => isDate(text.slice(0, 10)) && /t/i.test(text.charAt(10)) && isTime(text.slice(11)),
  duration: whole("P(?:\\d+W|(?!$)(?:\\d+Y)?(?:\\d+M)?(?:\\d+D)?(?:T(?!$)(?:\\d+H)?(?:\\d+M)?(?:\\d+S)?)?)"),
  email: isEmail,
  "idn-email": isEmail,
  hostname: isHostname,
  "idn-hostname": isHostname,
  ipv4: whole(`${OCTET}(?:\\.${OCTET}){3}`),
  ipv6: isIpv6,
  uri: isUri,
  iri: isUri,
  url: (text) => isUri(text) && URL.canParse(text),
  "uri-reference": isReference,
  "iri-reference": isReference,
  "uri-template": whole(`(?:[^\\0- "'<>%\\\\^\`{|}]|%[\\da-f]{2}|\\{[+#./;?&]?${VARIABLE}(?:,${VARIABLE})*\\})*`),
  uuid: whole("[\\da-f]{8}(?:-[\\da-f]{4}){3}-[\\da-f]{12}"),
  "json-pointer": whole("(?:/(?:[^~/]|~[01])*)*"),
  "relative-json-pointer": whole("(?:0|[1-9]\\d*)(?:#|(?:/(?:[^~/]|~[01])*)*)"),
  regex: isExpression,
  byte: isBase64,
  base64: isBase64,
};
