// All that the page says, in Persian, Arabic and English. {0} and {1} stand for values.
const TONGUES = ["fa", "ar", "en"];
const WORDS = {
  home: ["همهٔ کارها", "كل الأعمال", "All jobs"],
  language: ["زبان برنامه", "لغة البرنامج", "Language of the app"],
  welcome: ["از صفحهٔ چاپی به متن", "من الصفحة المطبوعة إلى النص", "From printed page to text"],
  drop: ["پی‌دی‌اف، تصویر یا پوشه را اینجا رها کنید، یا عکس صفحه‌نمایش را بچسبانید.", "أفلِت هنا ملفات PDF أو صورًا أو مجلدًا، أو الصق لقطة شاشة.", "Drop PDFs, images or a folder here, or paste a screenshot."],
  files: ["انتخاب فایل", "اختيار ملفات", "Choose files"],
  folder: ["انتخاب پوشه", "اختيار مجلد", "Choose a folder"],
  written: ["زبان متن:", "لغة النص:", "Language of the text:"],
  detect: ["تشخیص خودکار", "تحديد تلقائي", "Detect it"],
  fas: ["فارسی", "الفارسية", "Persian"],
  ara: ["عربی", "العربية", "Arabic"],
  private: ["هیچ چیز از این رایانه بیرون نمی‌رود. هر فایل تا ۲ گیگابایت.", "لا يغادر شيء هذا الحاسوب. حتى ٢ غيغابايت لكل ملف.", "Nothing leaves this computer. Up to 2 GB a file."],
  yours: ["کارهای شما", "أعمالك", "Your jobs"],
  screenshot: ["عکس صفحه‌نمایش", "لقطة شاشة", "Screenshot"],
  uploading: ["در حال دریافت فایل‌ها", "جارٍ استلام الملفات", "Taking in the files"],
  unfinished: ["دریافت فایل‌ها ناتمام ماند", "لم يكتمل استلام الملفات", "Not all files arrived"],
  reading: ["{0} از {1} صفحه", "الصفحات: {0} من {1}", "{0} of {1} pages"],
  secondsLeft: ["حدود {0} ثانیه مانده", "الثواني المتبقية: نحو {0}", "about {0} s left"],
  minutesLeft: ["حدود {0} دقیقه مانده", "الدقائق المتبقية: نحو {0}", "about {0} min left"],
  stopped: ["متوقف شد", "متوقف", "stopped"],
  done: ["{0} صفحه خوانده شد", "الصفحات المقروءة: {0}", "Pages read: {0}"],
  nameless: ["کار بی‌نام", "عمل بلا اسم", "A job with no name"],
  originals: ["دریافت فایل‌های آن", "تنزيل ملفاته", "Download its files"],
  "why store": [
    "پایگاه دادهٔ این کار گم یا خراب شده است. فایل‌های شما سالم‌اند: آن‌ها را بگیرید و دوباره اضافه کنید، یا job.sqlite را از نسخهٔ پشتیبان برگردانید.",
    "قاعدة بيانات هذا العمل مفقودة أو تالفة. ملفاتك سليمة: نزّلها وأضفها من جديد، أو استرجع job.sqlite من نسخة احتياطية.",
    "This job is damaged: its database is missing or broken. Your files are safe. Download them and add them again, or restore job.sqlite from a backup.",
  ],
  "why busy": [
    "برنامهٔ دیگری فایل‌های این کار را قفل کرده است. آن را ببندید تا کار ادامه یابد.",
    "برنامج آخر يقفل ملفات هذا العمل. أغلقه ليستمر العمل.",
    "Another program has locked this job's files. Close it, and the work goes on.",
  ],
  failures: ["{0} صفحه خوانده نشد", "تعذّرت قراءة: {0}", "{0} failed"],
  stop: ["توقف", "إيقاف", "Stop"],
  resume: ["ادامه", "متابعة", "Go on"],
  retry: ["تلاش دوباره", "إعادة المحاولة", "Try again"],
  open: ["نمونه‌خوانی", "تدقيق", "Proof-read"],
  delete: ["حذف", "حذف", "Delete"],
  keep: ["بماند", "إبقاء", "Keep it"],
  sure: ["این کار با همهٔ اصلاح‌هایش پاک می‌شود. فایل‌های اصلی شما دست نمی‌خورند.", "سيُحذف هذا العمل بكل تصحيحاته. تبقى ملفاتك الأصلية كما هي.", "This job goes, with all its corrections. Your own files are not touched."],
  download: ["دریافت", "تنزيل", "Download"],
  docx: ["ورد", "وورد", "Word"],
  pdf: ["پی‌دی‌اف جست‌وجوپذیر", "PDF قابل للبحث", "Searchable PDF"],
  txt: ["متن ساده", "نص عادي", "Plain text"],
  md: ["مارک‌داون", "ماركداون", "Markdown"],
  epub: ["کتاب الکترونیکی (EPUB)", "كتاب إلكتروني (EPUB)", "EPUB"],
  xlsx: ["جدول‌ها در اکسل", "الجداول في إكسل", "Tables for Excel"],
  page: ["PAGE XML", "PAGE XML", "PAGE XML"],
  corrections: ["فایل اصلاح‌ها", "ملف التصحيحات", "Corrections file"],
  partial: ["فقط صفحه‌هایی که تا اینجا خوانده شده در این فایل است.", "يضم هذا الملف الصفحات المقروءة حتى الآن فقط.", "This holds only the pages read so far."],
  copy: ["کپی متن", "نسخ النص", "Copy the text"],
  copied: ["متن کپی شد.", "نُسخ النص.", "The text is copied."],
  previous: ["صفحهٔ قبل (P)", "الصفحة السابقة (P)", "Previous page (P)"],
  next: ["صفحهٔ بعد (N)", "الصفحة التالية (N)", "Next page (N)"],
  jump: ["برو به صفحه (G)", "الانتقال إلى صفحة (G)", "Go to a page (G)"],
  of: ["از {0}", "من {0}", "of {0}"],
  number: ["صفحهٔ {0}", "صفحة {0}", "Page {0}"],
  doubts: ["{0} واژهٔ مشکوک", "كلمات مشكوك فيها: {0}", "Doubtful words: {0}"],
  doubtful: ["مشکوک‌ترین‌ها اول", "الأكثر شكًّا أولًا", "Most doubtful first"],
  smaller: ["کوچک‌تر (-)", "تصغير (-)", "Zoom out (-)"],
  larger: ["بزرگ‌تر (+)", "تكبير (+)", "Zoom in (+)"],
  search: ["جست‌وجو", "بحث", "Search"],
  line: ["سطر جاافتاده", "سطر فائت", "Missed line"],
  lineKey: ["دور سطر جاافتاده کادر بکشید تا خوانده شود (Alt+L)", "ارسم إطارًا حول السطر الفائت ليُقرأ (Alt+L)", "Draw round a missed line, to have it read (Alt+L)"],
  picture: ["تصویر", "صورة", "Picture"],
  pictureKey: ["دور ناحیه‌ای که تصویر است کادر بکشید (Alt+I)", "ارسم إطارًا حول منطقة هي صورة (Alt+I)", "Mark an area as a picture (Alt+I)"],
  draw: ["روی صفحه کادر بکشید. با صفحه‌کلید: پیکان‌ها جابه‌جا می‌کنند، با Shift اندازه را عوض می‌کنند و Enter می‌پذیرد.", "ارسم إطارًا على الصفحة. بلوحة المفاتيح: الأسهم تحرّكه، ومع Shift تغيّر حجمه، وEnter يثبّته.", "Drag over the scan. By keyboard: arrows move the box, with Shift they size it, and Enter takes it."],
  role: ["نقش این بخش (Alt+R)", "دور هذه الكتلة (Alt+R)", "This block's role (Alt+R)"],
  join: ["پیوستن", "دمج", "Join"],
  joinKey: ["پیوستن به بند قبل (Alt+J)", "دمج مع الفقرة السابقة (Alt+J)", "Join to the paragraph before (Alt+J)"],
  joined: ["این بند دنبالهٔ بند آخر صفحهٔ قبل شد.", "صارت هذه الفقرة تتمة لآخر فقرة في الصفحة السابقة.", "It now carries on from the page before."],
  split: ["شکستن", "فصل", "Split"],
  splitKey: ["آغاز بند تازه از این سطر (Alt+S)", "بدء فقرة جديدة من هذا السطر (Alt+S)", "Start a new paragraph at this line (Alt+S)"],
  earlier: ["بردن به بالا در ترتیب (Alt+↑)", "تقديم في الترتيب (Alt+↑)", "Move earlier (Alt+↑)"],
  later: ["بردن به پایین در ترتیب (Alt+↓)", "تأخير في الترتيب (Alt+↓)", "Move later (Alt+↓)"],
  undo: ["واگرد", "تراجع", "Undo"],
  undoKey: ["واگرد (Ctrl+Z)", "تراجع (Ctrl+Z)", "Undo (Ctrl+Z)"],
  replace: ["جایگزینی", "استبدال", "Replace"],
  replaceKey: ["جایگزینی در همهٔ صفحه‌ها (Ctrl+H)", "استبدال في كل الصفحات (Ctrl+H)", "Replace on every page (Ctrl+H)"],
  replaceAll: ["جایگزینی همه", "استبدال الكل", "Replace all"],
  replaced: ["{0} مورد جایگزین شد.", "المواضع المستبدلة: {0}.", "Replaced: {0}."],
  old: ["این را", "ابحث عن", "Find"],
  new: ["با این", "استبدل بـ", "Replace with"],
  whole: ["فقط واژهٔ کامل", "الكلمات الكاملة فقط", "Whole words only"],
  close: ["بستن", "إغلاق", "Close"],
  keys: ["کلید Enter: تمام سطر درست است · کلید Tab: واژهٔ مشکوک بعدی · کلید Shift+Enter: بازگشت به خوانش نخست · کلید Esc: خروج از سطر", "مفتاح Enter: السطر كله صحيح · مفتاح Tab: الكلمة المشكوك فيها التالية · مفتاح Shift+Enter: العودة إلى القراءة الأولى · مفتاح Esc: مغادرة السطر", "Enter: the whole line is right · Tab: next doubtful word · Shift+Enter: back to as it was read · Esc: leave the line"],
  counts: ["{0} سطر تأییدشده، {1} سطر ویرایش‌شده", "أسطر مدقَّقة: {0}، معدَّلة: {1}", "Lines checked: {0}, edited: {1}"],
  learn: ["یادگیری این کتاب", "تعلّم هذا الكتاب", "Learn this book"],
  learning: ["برنامه حروف این کتاب را از سطرهایی که با Enter تأیید کرده‌اید یاد می‌گیرد و بقیه را دوباره می‌خواند. همهٔ اصلاح‌های شما می‌ماند. دست‌کم ۱۲ سطر لازم است و سه صفحه بهتر است.", "يتعلّم البرنامج حروف هذا الكتاب من الأسطر التي أكّدتها بمفتاح Enter، ثم يعيد قراءة الباقي. تبقى كل تصحيحاتك. يلزم ١٢ سطرًا على الأقل، وثلاث صفحات أفضل.", "It learns this book's type from the lines that you checked with Enter, and reads the rest again. Every correction stays. It needs 12 lines, and three pages are better."],
  minutes: ["زمان، به دقیقه", "المدة بالدقائق", "Minutes"],
  begin: ["شروع", "ابدأ", "Start"],
  studying: ["در حال یادگیری", "جارٍ التعلّم", "Learning"],
  learned: ["خطای حروف: {0}٪ پیش از یادگیری، {1}٪ پس از آن.", "خطأ الحروف: {0}٪ قبل التعلّم، {1}٪ بعده.", "Character error: {0}% before learning, {1}% after."],
  useless: ["بهتر نشد، پس خوانش قبلی می‌ماند.", "لم يتحسّن، فتبقى القراءة السابقة.", "It is no better, so the reading stays."],
  waiting: ["در نوبت", "في الانتظار", "waiting"],
  failed: ["ناموفق", "تعذّرت", "failed"],

  "as paragraph": ["بند", "فقرة", "Paragraph"],
  "as heading": ["عنوان", "عنوان", "Heading"],
  "as list-item": ["بند فهرست", "بند قائمة", "List item"],
  "as verse": ["شعر", "شعر", "Verse"],
  "as caption": ["شرح تصویر", "تعليق صورة", "Caption"],
  "as footnote": ["پانویس", "حاشية سفلية", "Footnote"],
  "as marginalia": ["حاشیه", "هامش جانبي", "Marginal note"],
  "as header": ["سرصفحه", "رأس الصفحة", "Running head"],
  "as footer": ["پاصفحه", "تذييل الصفحة", "Footer"],
  "as page-number": ["شمارهٔ صفحه", "رقم الصفحة", "Page number"],
  "as table": ["جدول", "جدول", "Table"],
  "as picture": ["تصویر", "صورة", "Picture"],
  "as drawing": ["طرح", "رسم", "Drawing"],
  "as formula": ["فرمول", "معادلة", "Formula"],
  "as unknown": ["خوانده‌نشده", "غير مقروء", "Not read"],

  "why huge": ["این صفحه بیش از اندازه بزرگ است. آن را با وضوح کمتر اسکن کنید.", "هذه الصفحة أكبر من الحد. امسحها بدقة أقل.", "This page has too many pixels. Scan it at a lower resolution."],
  "why locked": ["این پی‌دی‌اف رمز دارد. نسخه‌ای بی‌رمز از آن ذخیره کنید و همان را بدهید.", "ملف PDF هذا محمي بكلمة مرور. احفظ نسخة منه بلا كلمة مرور.", "This PDF is locked. Save a copy without its password, and give that."],
  "why empty": ["این فایل خالی است. دوباره آن را کپی یا اسکن کنید.", "هذا الملف فارغ. انسخه أو امسحه من جديد.", "The file is empty. Copy or scan it again."],
  "why format": ["این فایل تصویر یا پی‌دی‌اف نیست، یا سخت آسیب دیده است.", "هذا الملف ليس صورة ولا PDF، أو هو تالف جدًّا.", "This is no image or PDF, or it is too damaged to open."],
  "why djvu": ["برای خواندن DjVu باید DjVuLibre نصب باشد. می‌توانید آن را به پی‌دی‌اف هم تبدیل کنید.", "قراءة DjVu تتطلب تثبيت DjVuLibre. أو حوّل الملف إلى PDF.", "DjVu needs DjVuLibre. Install it, or convert the file to PDF."],
  "why archive": ["تصویرهای این فایل فشرده خوانده نشد. آن را باز کنید و پوشه‌اش را بدهید.", "تعذّرت قراءة صور هذا الأرشيف. فكّ ضغطه واختر المجلد.", "The pages in this archive cannot be read. Unpack it, and give the folder."],
  "why damaged": ["این فایل آسیب دیده یا ناقص است. دوباره آن را کپی یا اسکن کنید.", "هذا الملف تالف أو ناقص. انسخه أو امسحه من جديد.", "The file is damaged or cut short. Copy or scan it again."],
  "why slow": ["خواندن این صفحه بیش از ده دقیقه طول کشید. آن را با وضوح کمتر اسکن کنید.", "تجاوزت قراءة هذه الصفحة عشر دقائق. امسحها بدقة أقل.", "This page took over ten minutes. Scan it at a lower resolution."],
  "why crashed": ["کار نیمه‌تمام ماند؛ شاید حافظه کم آمده باشد. برنامه‌های دیگر را ببندید و دوباره تلاش کنید.", "انقطع العمل، وربما لم تكفِ الذاكرة. أغلق البرامج الأخرى وأعد المحاولة.", "The work broke off, perhaps for want of memory. Close other programs, and try again."],
  "why disk": ["خواندن یا نوشتن روی دیسک ممکن نشد. کمی جا باز کنید و دوباره تلاش کنید.", "تعذّرت القراءة من القرص أو الكتابة عليه. حرّر بعض المساحة وأعد المحاولة.", "The disk cannot be read or written. Free some space, and try again."],
  "why fault": ["خطایی در خود برنامه رخ داد. لطفاً آن را همراه این صفحه گزارش کنید.", "حدث خلل في البرنامج نفسه. يُرجى الإبلاغ عنه مع هذه الصفحة.", "This is a fault in persian-ocr. Please report it, with this page."],
  "why few": ["سطرهای تأییدشده برای یادگیری کم است. سطرهای بیشتری را با Enter تأیید کنید.", "الأسطر المدقَّقة أقل من أن يُتعلَّم منها. أكّد أسطرًا أخرى بمفتاح Enter.", "Too few lines are checked. Check more with Enter."],
  "why unlike": ["متن بیشتر سطرهای تأییدشده با تصویرشان نمی‌خواند. آن‌ها را بازبینی کنید.", "نص معظم الأسطر المدقَّقة لا يطابق صورها. راجعها.", "The text of most checked lines does not fit their pictures. Look over them."],
  "why torchless": ["یادگیری به PyTorch نیاز دارد. این فرمان را در خط فرمان اجرا کنید و برنامه را دوباره باز کنید:", "يتطلب التعلّم PyTorch. نفّذ هذا الأمر في سطر الأوامر ثم أعد فتح البرنامج:", "Learning needs PyTorch. Run this in a terminal, and start the app again:"],
  "why learning": ["یادگیری دیگری در جریان است. صبر کنید تا تمام شود.", "هناك تعلّم آخر جارٍ. انتظر حتى ينتهي.", "Another book is being learned. Wait for it."],
  "why tableless": ["جدولی در این صفحه‌ها پیدا نشد.", "لم يُعثر على جدول في هذه الصفحات.", "No table was found on these pages."],
  "why large": ["این فایل از ۲ گیگابایت بزرگ‌تر است. آن را چند بخش کنید.", "هذا الملف أكبر من ٢ غيغابايت. قسّمه إلى أجزاء.", "The file is over 2 GB. Split it."],
  "why scanless": ["در این پوشه تصویر یا پی‌دی‌افی نیست.", "لا توجد صور ولا ملفات PDF في هذا المجلد.", "There is no image or PDF in this folder."],
  "why unread": ["این صفحه هنوز خوانده نشده است.", "لم تُقرأ هذه الصفحة بعد.", "This page is not read yet."],
  "why inkless": ["در این کادر چیزی پیدا نشد. آن را دوباره بکشید.", "لم يُعثر على شيء في هذا الإطار. ارسمه من جديد.", "Nothing was found in that box. Draw it again."],
  "why moved": ["این صفحه در این فاصله تغییر کرده است. دوباره تلاش کنید.", "تغيّرت هذه الصفحة في الأثناء. أعد المحاولة.", "The page has changed meanwhile. Try again."],
  "why gone": ["این کار حذف شده است.", "حُذف هذا العمل.", "This job has been deleted."],
  "why address": ["برنامه دوباره باز شده است. در پنجرهٔ تازه‌اش ادامه دهید.", "أُعيد تشغيل البرنامج. تابع في نافذته الجديدة.", "The app was started again. Go on in its new window."],
  "why closed": ["برنامه پاسخ نمی‌دهد و تغییرهای تازه ذخیره نمی‌شود. آن را دوباره باز کنید.", "البرنامج لا يستجيب، ولا تُحفظ التغييرات الجديدة. أعد تشغيله.", "The app does not answer, so new changes are not kept. Start it again."],
};

const tongue = () => document.documentElement.lang;
const numeral = (n) => n.toLocaleString(`${tongue()}${tongue() === "ar" ? "-u-nu-arab" : ""}`, { maximumFractionDigits: 1, useGrouping: false });
const say = (name, ...values) => WORDS[name][TONGUES.indexOf(tongue())].replace(/\{(\d)\}/g, (_, n) => numeral(values[n]));
const why = ({ cause }) => say(`why ${cause}` in WORDS ? `why ${cause}` : "why fault");

function translate(language) {
  document.documentElement.lang = language;
  document.documentElement.dir = language === "en" ? "ltr" : "rtl";
  for (const node of document.querySelectorAll("[data-text], [data-label]")) {
    const { text, label, hint } = node.dataset;
    if (text) node.textContent = say(text);
    if (label) node.title = say(label);
    if (label && !text) node.ariaLabel = say(label);
    if (hint) node.placeholder = say(hint);
  }
  for (const button of byId("languages").children) button.ariaPressed = button.lang === language;
}

// Text goes in as text, whatever it holds.
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter(Boolean));
  return node;
}

let noticeTimer;
function notify(text) {
  Object.assign(byId("notice"), { textContent: text, hidden: false });
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (byId("notice").hidden = true), 2500 + 50 * text.length);
}
